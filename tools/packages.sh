# Sourced by the other tools: installs the Debian packages that are missing.

BUILD_PACKAGES=(gcc libc6-dev pkg-config libasound2-dev libudev-dev)
# The window library loads these when it opens a window.
WINDOW_PACKAGES=(libx11-6 libxcursor1 libxkbcommon0)
# For building a Windows program.
WINDOWS_PACKAGES=(gcc-mingw-w64-x86-64-win32)

need_packages() {
    if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
        [ "$(uname)" != Linux ] || echo "This needs what Debian calls: $*" >&2
        return
    fi
    local package missing=() as_root=()
    for package in "$@"; do
        dpkg-query -W -f='${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    echo "Installing ${missing[*]}" >&2
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120)
    "${apt[@]}" update >&2 || echo "The package lists could not be updated, so the old ones are used" >&2
    "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >/dev/null
}

# rustup puts cargo here, and a shell that was open before it ran doesn't know.
command -v cargo >/dev/null || PATH="$HOME/.cargo/bin:$PATH"
command -v cargo >/dev/null || { echo "This needs Rust: see https://rustup.rs" >&2; exit 2; }
