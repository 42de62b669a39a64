# Sourced, after packages.sh, by the tools that drive browsers: installs those, and the packages in this folder.

need_packages chromium firefox-esr xz-utils
command -v npm >/dev/null || need_packages nodejs npm

install_node_packages() {
    if [ ! "$1/node_modules/.package-lock.json" -nt "$1/package-lock.json" ]; then
        npm ci --prefix "$1" --no-audit --no-fund --silent
    fi
}
install_node_packages tools/web
