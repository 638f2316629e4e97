//! The `colex` command, all of which is in `lib.rs`.

fn main() -> std::process::ExitCode {
    colex_cli::main()
}
