# Sourced, after packages.sh, by the tools that drive browsers: installs those, and the packages in this folder.

need_packages chromium firefox-esr
command -v npm >/dev/null || need_packages nodejs npm
if [ ! tools/web/node_modules/.package-lock.json -nt tools/web/package-lock.json ]; then
    npm ci --prefix tools/web --no-audit --no-fund --silent
fi
