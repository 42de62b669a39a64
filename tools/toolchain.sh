# Sourced by the tools that build for another target.

# The Rust that is taken from conda-forge, where rustup can't add a target.
CONDA_RUST=1.96.0
TOOL_CACHE="${XDG_CACHE_HOME:-$HOME/.cache}/xfvm"

# use_target TARGET: makes `cargo` and `rustc` in this shell a toolchain that can build for TARGET.
use_target() {
    local target=$1 host prefix
    [ ! -d "$(rustc --print sysroot)/lib/rustlib/$target" ] || return 0
    prefix="$TOOL_CACHE/rust-$CONDA_RUST-$target"
    if [ ! -d "$prefix/lib/rustlib/$target" ]; then
        if command -v rustup >/dev/null && rustup target add "$target" >/dev/null 2>&1; then
            return 0
        fi
        if ! command -v micromamba >/dev/null; then
            echo "This needs Rust for $target. Install rustup or micromamba, and either will fetch it" >&2
            return 2
        fi
        echo "Installing Rust $CONDA_RUST for $target in $prefix" >&2
        host=$(rustc -vV | sed -n 's/^host: //p')
        micromamba create -y -q -p "$prefix" -c conda-forge --no-deps \
            "rust=$CONDA_RUST" "rust-std-$host=$CONDA_RUST" "rust-std-$target=$CONDA_RUST" >&2 || return
    fi
    export PATH="$prefix/bin:$PATH"
}
