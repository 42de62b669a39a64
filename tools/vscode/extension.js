// @ts-check
const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/**
 * @param {import("vscode").ExtensionContext} context
 * @returns {Promise<void>}
 */
exports.activate = (context) => {
  const server = { command: workspace.getConfiguration("xforth").get("command", "xfvm"), args: ["lsp"] };
  const client = new LanguageClient("xforth", "X-Forth", server, { documentSelector: [{ language: "xforth" }] });
  context.subscriptions.push(client);
  return client.start();
};
