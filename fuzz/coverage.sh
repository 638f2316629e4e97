#!/usr/bin/env bash
# Prints the lines of each source file that a target's corpus reaches: coverage.sh TARGET [INPUTS]
# The build is not optimised, so only some inputs are run (by default 100), picked by name.
# It needs llvm-profdata and llvm-cov, from `rustup component add llvm-tools` or from LLVM 19 or later.
# Set LLVM_BIN to their directory if they are not on the PATH.
set -euo pipefail
cd "$(dirname "$0")"
PATH=${LLVM_BIN:+$LLVM_BIN:}$PATH
target=$1
out=$PWD/target/coverage
mkdir -p "$out"

LLVM_PROFILE_FILE=$out/build.profraw RUSTFLAGS="-C instrument-coverage -C debuginfo=0" \
  cargo build --quiet --target-dir "$out" --bin "$target"
inputs=("corpus/$target"/*)
LLVM_PROFILE_FILE=$out/$target.profraw "$out/debug/$target" "${inputs[@]:0:${2:-100}}" 2>/dev/null
llvm-profdata merge --sparse "$out/$target.profraw" -o "$out/$target.profdata"
llvm-cov report "$out/debug/$target" --instr-profile "$out/$target.profdata" \
  --show-region-summary=false --show-branch-summary=false --ignore-filename-regex='/registry/|/rustc/|/tests/'
