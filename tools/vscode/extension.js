// @ts-check
const { DebugAdapterExecutable, commands, debug, window, workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

const { completeLaunch } = require("./launch.js");

/** @returns {string} */
const xfvm = () => workspace.getConfiguration("xforth").get("command", "xfvm");

/**
 * VS Code asks for the smallest steps only in its view of machine code, so they have commands of their own.
 * @param {string} command
 * @param {"stepIn" | "stepBack"} request
 */
const stepByWord = (command, request) =>
  commands.registerCommand(command, () =>
    debug.activeDebugSession?.customRequest(request, { threadId: 1, granularity: "instruction" }),
  );

/**
 * @param {import("vscode").ExtensionContext} context
 * @returns {Promise<void>}
 */
exports.activate = (context) => {
  const server = { command: xfvm(), args: ["lsp"] };
  const documentSelector = [{ language: "xforth" }, { language: "forth" }];
  const client = new LanguageClient("xforth", "X-Forth", server, { documentSelector });
  context.subscriptions.push(
    client,
    debug.registerDebugAdapterDescriptorFactory("xfvm", {
      createDebugAdapterDescriptor: () => new DebugAdapterExecutable(xfvm(), ["dap"]),
    }),
    debug.registerDebugConfigurationProvider("xfvm", {
      resolveDebugConfiguration: (folder, given) =>
        completeLaunch(given, window.activeTextEditor?.document.fileName, folder?.uri.fsPath),
    }),
    stepByWord("xforth.stepWord", "stepIn"),
    stepByWord("xforth.stepWordBack", "stepBack"),
  );
  return client.start();
};
