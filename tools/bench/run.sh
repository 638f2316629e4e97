#!/usr/bin/env bash
# Installs the peers from Debian if they are missing, builds colex, and runs the benchmark with the
# given arguments. Try --help.
set -euo pipefail
cd "$(dirname "$0")/../.."
packages=(g++ marisa libmarisa-dev libsdsl-dev plocate jq libxml2-utils bzip2 xz-utils zstd time util-linux-extra)
if ! dpkg -s "${packages[@]}" >/dev/null 2>&1; then
  apt-get -qq update
  apt-get -qq install -y "${packages[@]}"
fi
cargo build --release --workspace
exec "${CARGO_TARGET_DIR:-target}/release/colex-bench" "$@"
