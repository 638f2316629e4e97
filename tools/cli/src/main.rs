//! The `colex` command.

mod commands;

fn main() {}
