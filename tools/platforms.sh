#!/usr/bin/env bash
# Tests colex on what this machine is not: tools/platforms.sh [CHECK...]
#
#   aarch64     the library's tests on 64-bit ARM, under QEMU
#   i686        the same on 32-bit x86
#   zen2        the same on an x86-64 CPU that has slow PDEP, under QEMU
#   bare-metal  that the reader compiles for a kernel, for UEFI and for a microcontroller
#   desktops    that the library, the command and the C library type-check for Windows and macOS
#   oldest      that everything compiles with the oldest dependencies that the manifests allow
#
# All but `desktops` need Debian 12 on x86-64, and root the first time, to install Debian's compiler with
# its standard libraries for the other targets.
set -euo pipefail
cd "$(dirname "$0")/.."
export CARGO_TARGET_DIR=$PWD/target/platforms CARGO_PROFILE_TEST_DEBUG=false

packages=(
  rustc-web rust-web-src libstd-rust-web-dev:arm64 libstd-rust-web-dev:i386 qemu-user
  gcc-aarch64-linux-gnu libc6-dev-arm64-cross gcc-i686-linux-gnu libc6-dev-i386-cross
)
use_debians_compiler() {
  if ! dpkg -s "${packages[@]}" >/dev/null 2>&1; then
    dpkg --add-architecture arm64
    dpkg --add-architecture i386
    apt-get -qq update
    apt-get -qq install -y --no-install-recommends "${packages[@]}"
  fi
  export RUSTC=/usr/bin/rustc
}

# Runs the library's tests for a target, given its linker and the command that runs its programs.
test_on() {
  local target=$1 linker=$2 runner=$3
  cargo test --locked --package colex --all-features --lib --tests --no-fail-fast --target "$target" \
    --config "target.$target.linker='$linker'" --config "target.$target.runner='$runner'"
}

bare_metal() {
  for target in x86_64-unknown-none x86_64-unknown-uefi thumbv7em-none-eabi; do
    RUSTC_BOOTSTRAP=1 cargo build --locked --package colex --no-default-features \
      --features fuzzy,tree,dag --target "$target" -Z build-std=core,alloc
  done
}

desktops() {
  local targets=(x86_64-pc-windows-msvc aarch64-apple-darwin) path
  path=$(tools/rust-for.sh "${targets[@]}")
  env -u RUSTC PATH="$path" cargo clippy --locked --package colex --package colex-cli --package colex-c \
    --all-features "${targets[@]/#/--target=}" -- -D warnings
}

# This rewrites the lock file, so it works on a copy.
oldest() {
  local copy=$CARGO_TARGET_DIR/oldest
  rm -rf "$copy" && mkdir -p "$copy"
  git ls-files -z | xargs -0 cp --parents --target-directory "$copy"
  (
    cd "$copy"
    # The other members would raise the versions that the library's users can get.
    for members in '[]' '["tools/cli"]'; do
      sed -i -e "s|^members = .*|members = $members|" -e "s|^default-members = .*||" Cargo.toml
      rm -f Cargo.lock
      RUSTC_BOOTSTRAP=1 cargo generate-lockfile -Z direct-minimal-versions
      cargo check --workspace --all-features
    done
  )
}

[ $# -gt 0 ] || set -- aarch64 i686 zen2 bare-metal desktops oldest
for check; do
  printf '\n== %s\n' "$check"
  [ "$check" = desktops ] || use_debians_compiler
  case $check in
    aarch64) test_on aarch64-unknown-linux-gnu aarch64-linux-gnu-gcc qemu-aarch64 ;;
    i686) test_on i686-unknown-linux-gnu i686-linux-gnu-gcc env ;;
    zen2) test_on x86_64-unknown-linux-gnu cc 'qemu-x86_64 -cpu EPYC-Rome,check=off' ;;
    bare-metal) bare_metal ;;
    desktops) desktops ;;
    oldest) oldest ;;
    *) echo "there is no check called $check" >&2 && exit 2 ;;
  esac
done
