#!/usr/bin/env bash
# Prints a PATH whose Rust can compile for the given targets: PATH=$(tools/rust-for.sh TARGET...)
#
# It adds them with rustup. Where that cannot, it installs conda-forge's Rust under target/.
set -euo pipefail
cd "$(dirname "$0")/.."

has_all() {
  for target; do
    [ -d "$(rustc --print target-libdir --target "$target")" ] || return 1
  done
}

if ! has_all "$@" && ! rustup target add "$@" >/dev/null 2>&1; then
  toolchain=$PWD/target/toolchain
  PATH=$toolchain/bin:$PATH
  if ! has_all "$@"; then
    command -v micromamba >/dev/null || { echo "neither rustup nor micromamba can add: $*" >&2 && exit 1; }
    [ -d "$toolchain" ] && action=install || action=create
    micromamba "$action" --quiet --yes --prefix "$toolchain" --channel conda-forge rust=1.96 "${@/#/rust-std-}" >&2
  fi
fi
echo "$PATH"
