// `xfvm dap`, driven by the client that VS Code's own adapters are tested with.

import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const XFVM = resolve(ROOT, process.env.XFVM ?? join(process.env.CARGO_TARGET_DIR ?? "target", "debug/xfvm"));
export const FOLDER = mkdtempSync(join(tmpdir(), "xfvm-dap-"));
process.on("exit", () => rmSync(FOLDER, { recursive: true }));

export const fromExtension = createRequire(join(ROOT, "tools/vscode/"));
const { DebugClient } = fromExtension("@vscode/debugadapter-testsupport");

export function write(name, text) {
  writeFileSync(join(FOLDER, name), text);
  return join(FOLDER, name);
}

class Editor {
  output = { stdout: "", stderr: "", console: "" };
  client = new DebugClient(XFVM, "dap", "xfvm");

  async ask(command, args = {}) {
    return (await this.client.send(command, args)).body;
  }

  async breakAt(breakpoints, path = this.program) {
    const listed = breakpoints.map((it) => (typeof it === "number" ? { line: it } : it));
    return (await this.ask("setBreakpoints", { source: { path }, breakpoints: listed })).breakpoints;
  }

  /** Makes a request that sets the program going, and says why and where it stops, or how it ends. */
  async go(command, args = {}) {
    const halted = new Promise((done) => (this.onHalt = done));
    await this.ask(command, { threadId: this.thread ?? 1, ...args });
    const { reason, threadId, exitCode } = await halted;
    if (!reason) return `exit ${exitCode}`;
    this.thread = threadId;
    this.frames = (await this.ask("stackTrace", { threadId })).stackFrames;
    return `${reason} ${this.frames[0].line}:${this.frames[0].column}`;
  }

  calls() {
    return this.frames.map((frame) => `${frame.name}:${frame.line}`);
  }

  async scope(name, depth = 0) {
    const { scopes } = await this.ask("scopes", { frameId: this.frames[depth].id });
    return scopes.find((scope) => scope.name === name).variablesReference;
  }

  async open(variablesReference) {
    return (await this.ask("variables", { variablesReference })).variables;
  }

  async values(name, depth) {
    return Object.fromEntries((await this.open(await this.scope(name, depth))).map((it) => [it.name, it.value]));
  }

  async evaluate(expression, context = "watch") {
    return (await this.ask("evaluate", { expression, context, frameId: this.frames[0].id })).result;
  }

  async watch(name, variablesReference) {
    const { dataId } = await this.ask("dataBreakpointInfo", { name, variablesReference });
    await this.ask("setDataBreakpoints", { breakpoints: [{ dataId }] });
  }
}

/** An editor that has launched a program, and has yet to say `configurationDone`. */
export async function launch(test, program, options = {}) {
  const editor = Object.assign(new Editor(), { program });
  const { client } = editor;
  client.on("output", ({ body }) => (editor.output[body.category] += body.output));
  ["stopped", "exited"].forEach((event) => client.on(event, ({ body }) => editor.onHalt?.(body)));
  await client.start();
  test.after(() => client.stop());
  await client.initializeRequest();
  const initialized = new Promise((done) => client.once("initialized", done));
  await editor.ask("launch", { program, headless: true, ...options });
  await initialized;
  return editor;
}
