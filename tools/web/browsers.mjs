// What the page's tests and its benchmark share: the command, a folder for exports, and real browsers.

import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, delimiter, join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

import puppeteer from "puppeteer-core";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const XFVM = resolve(ROOT, process.env.XFVM ?? join(process.env.CARGO_TARGET_DIR ?? "target", "debug/xfvm"));

export const FOLDER = mkdtempSync(join(tmpdir(), "xfvm-web-"));
process.on("exit", () => rmSync(FOLDER, { recursive: true }));

let exports = 0;

/**
 * Gives the page's address.
 * @param {string} game What `xfvm export` is to take.
 */
export function exportPage(game) {
  const page = join(FOLDER, `page-${++exports}.html`);
  execFileSync(XFVM, ["export", game, "-o", page], { cwd: ROOT, stdio: "pipe" });
  return pathToFileURL(page).href;
}

/** @param {string[]} names */
function program(...names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const found = names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (!found) throw new Error(`This needs ${names[0]}, which tools/test installs`);
  return found;
}

/** @param {"chromium" | "firefox"} name */
export function launch(name) {
  if (name === "firefox") return puppeteer.launch({ browser: name, executablePath: program("firefox-esr", name) });
  const args = ["--disable-gpu", "--disable-quic", "--disable-component-update"];
  // Chromium's sandbox refuses to start as root.
  if (process.getuid?.() === 0) args.push("--no-sandbox");
  return puppeteer.launch({ executablePath: program(name, "chromium-browser", "google-chrome"), args });
}

export const GAMES = readdirSync(join(ROOT, "roms"))
  .filter((file) => file.endsWith(".xfb") && !["launcher.xfb", "editors.xfb"].includes(file))
  .map((file) => basename(file, ".xfb"));

/**
 * An input script for a bundled game: its own demonstration, or else one that starts it and holds A.
 * @param {string} game
 */
export function demoOf(game) {
  const path = join(ROOT, "carts", game, "demo.txt");
  return existsSync(path) ? readFileSync(path, "utf8") : "20 +a\n22 -a\n50 +a\n52 -a\n80 +a\n200 +right\n230 -right\n";
}
