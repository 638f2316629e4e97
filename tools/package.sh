#!/usr/bin/env bash
# Builds every package that could be published, and checks each with its ecosystem's own tool.
# It uploads nothing.
#
# usage: tools/package.sh DIR
set -euo pipefail
[ $# -eq 1 ] || { echo "usage: tools/package.sh DIR" >&2 && exit 2; }
mkdir -p "$1"
output=$(cd "$1" && pwd)
cd "$(dirname "$0")/.."
target=$PWD/target
version=$(sed -n 's/^version = "\(.*\)"$/\1/p' Cargo.toml)

echo "== The crates"
# Cargo unpacks each crate and compiles it on its own.
cargo package --locked --package colex --package colex-cli --target-dir "$target"
cp "$target"/package/colex{,-cli}-"$version".crate "$output"

echo "== The wheel and the sdist"
python3 -m venv "$target/packaging"
PATH=$target/packaging/bin:$PATH
pip install --quiet --disable-pip-version-check 'maturin[zig]' auditwheel twine
python=(--manifest-path bindings/python/Cargo.toml --out "$output")
# With zig as the linker, the wheel needs only the old C library that manylinux2014 allows.
maturin build --release --locked --zig --compatibility manylinux2014 "${python[@]}"
maturin sdist "${python[@]}"
auditwheel show "$output"/colex_trie-"$version"-*.whl
twine check --strict "$output"/colex_trie-"$version"{-*.whl,.tar.gz}

echo "== The npm tarball"
PATH=$(tools/rust-for.sh wasm32-unknown-unknown)
cd bindings/js
npm ci
CARGO_TARGET_DIR=$target/wasm npm pack --pack-destination "$output"
npx publint run --strict "$output/colex-trie-$version.tgz"

ls -l "$output"
