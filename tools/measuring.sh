# Sourced by the tools that measure: sets XFVM to a release build, unless it names a command already.

TOOLS=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
source "$TOOLS/packages.sh"
need_packages "${BUILD_PACKAGES[@]}" python3 time
if [ -z "${XFVM:-}" ]; then
    cargo build --release --locked --manifest-path "$TOOLS/../Cargo.toml"
    XFVM=${CARGO_TARGET_DIR:-$TOOLS/../target}/release/xfvm
fi
XFVM=$(realpath "$(command -v "$XFVM")")
