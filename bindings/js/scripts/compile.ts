// Compiles the two modules of WebAssembly, and writes them with their JavaScript to src/wasm/.

import { execFileSync } from "node:child_process";
import { existsSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";

const TARGET = "wasm32-unknown-unknown";
const OUTPUT = "src/wasm";
const built = resolve(process.env["CARGO_TARGET_DIR"] ?? "target");

function run(program: string, ...parameters: string[]): void {
  execFileSync(program, parameters, { stdio: "inherit" });
}

function stop(advice: string): never {
  console.error(advice);
  process.exit(1);
}

function checkToolchain(): void {
  let libraries: string;
  try {
    const question = ["--print", "target-libdir", "--target", TARGET];
    libraries = execFileSync("rustc", question, { encoding: "utf8" }).trim();
  } catch {
    stop("Building this package needs Rust on the PATH: see https://rustup.rs");
  }
  if (!existsSync(libraries)) {
    stop(`The Rust on the PATH lacks the target ${TARGET}. Add it with: rustup target add ${TARGET}`);
  }
}

function compile(name: string, profile: string): void {
  const cargo = ["--locked", "--target-dir", built, "--package"];
  run("cargo", "build", ...cargo, `colex-js-${name}`, "--target", TARGET, "--profile", profile);
  const module = join(built, TARGET, profile, `colex_js_${name}.wasm`);
  run("cargo", "run", ...cargo, "colex-js-glue", "--", module, name, OUTPUT);
}

checkToolchain();
rmSync(OUTPUT, { recursive: true, force: true });
compile("reader", "release");
compile("builder", "builder");
