// @ts-check
// What F5 debugs when nothing says otherwise.
const { existsSync } = require("node:fs");
const { dirname, join } = require("node:path");

/**
 * The main file of the game that a file is part of, or else the file itself.
 * @param {string} file
 * @param {string | undefined} workspace Nothing above it is looked at.
 * @returns {string}
 */
function programOf(file, workspace) {
  for (let folder = dirname(file); ; folder = dirname(folder)) {
    const main = ["main.xf", "main.fs"].map((name) => join(folder, name)).find(existsSync);
    if (main) return main;
    if (!workspace || folder === workspace || !folder.startsWith(workspace)) return file;
  }
}

/**
 * @param {Partial<import("vscode").DebugConfiguration>} given Empty if there is no `launch.json`.
 * @param {string | undefined} file The one that is being edited.
 * @param {string | undefined} workspace
 * @returns {import("vscode").DebugConfiguration}
 */
exports.completeLaunch = (given, file, workspace) => {
  const program = file ? programOf(file, workspace) : workspace;
  return { type: "xfvm", request: "launch", name: "Debug the game", program, ...given };
};
