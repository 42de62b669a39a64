# Sourced by the tools that build for another target.

# The Rust that is taken from conda-forge, where rustup can't add a target.
CONDA_RUST=1.96.0
TOOL_CACHE="${XDG_CACHE_HOME:-$HOME/.cache}/xfvm"

# The target of the Windows build that is made on Linux.
WINDOWS=x86_64-pc-windows-gnu

# use_target TARGET: makes `cargo` and `rustc` in this shell a toolchain that can build for TARGET.
use_target() {
    local target=$1 host prefix library=rust-std-$1 installed=lib/rustlib/$1
    [ ! -d "$(rustc --print sysroot)/lib/rustlib/$target" ] || return 0
    prefix="$TOOL_CACHE/rust-$CONDA_RUST-$target"
    # conda-forge has no standard library for this one, so that is built from its source.
    [ "$target" != "$WINDOWS" ] || library=rust-src installed=lib/rustlib/src
    if [ ! -d "$prefix/$installed" ]; then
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
            "rust=$CONDA_RUST" "rust-std-$host=$CONDA_RUST" "$library=$CONDA_RUST" >&2 || return
    fi
    export PATH="$prefix/bin:$PATH"
    # With `test` named from the start, building the tests compiles no dependency again.
    [ "$library" != rust-src ] || export RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=std,test
}

# lint_for TARGET: runs Clippy on all the code for another system. Nothing is linked, so no C is compiled.
lint_for() (
    local target=$1
    use_target "$target" || return
    export "CC_${target//-/_}=true" "AR_${target//-/_}=true"
    cargo clippy --config "target.$target.zstd.rustc-link-lib=[]" --locked --all-targets --target "$target" -- -D warnings
)
