import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";

import { FOLDER, ROOT, XFVM, fromExtension, launch, write } from "./support.mjs";

const GAME = `score: 0 var
hero: [ hp: 3 bag: [ 4 5 ] ] val
double: [ [ n: ] let
  n 2 * ] con
update: [
  frame double
  score @ + score swap !
  frame 50 == [ hero hp: 1 set ] when
  # Nothing runs here.
  frame .
] con
`;

const FORTH = `variable total  1.5e fvalue speed
: add {: n :}
  n total +! ;
: run 3 0 do
    i 10 * add
  loop ;
run
total @ .
`;

describe("xfvm dap", { timeout: 120_000 }, () => {
  test("a breakpoint shows the calls, local names, stack and variables as written", async (t) => {
    const editor = await launch(t, write("game.xf", GAME));
    await editor.breakAt([{ line: 4, condition: "n 3 ==" }]);
    assert.equal(await editor.go("configurationDone"), "breakpoint 4:3");
    assert.deepEqual(editor.calls(), ["double:4", "update:6"]);
    assert.deepEqual(await editor.values("Locals"), { n: "3" });
    assert.equal(await editor.evaluate("n score @ +"), "9");
    const [score, hero] = await editor.open(await editor.scope("Variables"));
    const [, bag] = await editor.open(hero.variablesReference);
    assert.deepEqual([score.value, bag.name, (await editor.open(bag.variablesReference))[1].value], ["6", "bag:", "5"]);
    assert.equal(await editor.go("stepIn", { granularity: "instruction" }), "step 4:5");
    assert.equal(await editor.go("stepIn", { granularity: "instruction" }), "step 4:7");
    assert.deepEqual(await editor.values("Stack"), { 1: "3", 0: "2" });
    await assert.rejects(editor.evaluate("nonsense"), /nonsense/);
  });

  test("steps go in, over, out and back, across frames, and nothing is printed twice", async (t) => {
    const editor = await launch(t, write("game.xf", GAME), { stopOnEntry: true });
    assert.deepEqual((await editor.breakAt([6, 9, 99])).map((it) => it.verified && it.line), [6, 10, false]);
    await editor.breakAt([6]);
    assert.equal(await editor.go("configurationDone"), "entry 1:1");
    const trip = [
      ["continue", "breakpoint 6:3"],
      ["stepIn", "step 3:18"],
      ["next", "step 4:3"],
      ["stepOut", "step 7:3"],
      ["next", "step 8:3"],
      ["next", "step 10:3"],
      ["next", "breakpoint 6:3"],
      ["stepBack", "step 10:3"],
      ["stepBack", "step 8:3"],
      ["continue", "breakpoint 6:3"],
      ["continue", "breakpoint 6:3"],
      ["reverseContinue", "breakpoint 6:3"],
    ];
    for (const [request, stop] of trip) assert.equal(await editor.go(request), stop, request);
    assert.deepEqual([await editor.evaluate("frame"), editor.output.stdout], ["2", "1.0\n2.0\n"]);
  });

  test("code in the debug console lasts if it changes something, and otherwise repeats no print", async (t) => {
    const forth = "variable score\n: update\n  1 score +!\n  score @ . ;\n";
    for (const [name, source, line, change] of [["game.xf", GAME, 10, "hero hp: 70 set"], ["game.fs", forth, 4, "70 score !"]]) {
      const editor = await launch(t, write(name, source));
      await editor.breakAt([line]);
      for (const request of ["configurationDone", "continue", "continue", "reverseContinue"]) await editor.go(request);
      await editor.evaluate("score @ .", "repl");
      const printed = editor.output.stdout;
      await editor.go("continue");
      assert.equal(editor.output.stdout, printed);
      await editor.evaluate(change, "repl");
      await editor.go("continue");
      assert.match(await editor.evaluate(name === "game.xf" ? "hero hp: get" : "score @ 1-"), /^70$/);
    }
  });

  test("a data breakpoint finds the next change and the last", async (t) => {
    const editor = await launch(t, write("game.xf", GAME));
    await editor.breakAt([{ line: 10, condition: "frame 200 ==" }]);
    assert.equal(await editor.go("configurationDone"), "breakpoint 10:3");
    await editor.breakAt([]);
    const [, hero] = await editor.open(await editor.scope("Variables"));
    await editor.watch("hp:", hero.variablesReference);
    assert.equal(await editor.go("reverseContinue"), "data breakpoint 8:28");
    assert.equal(await editor.evaluate("frame hero hp: get"), "50 3");
    await editor.watch("score", await editor.scope("Variables"));
    assert.match(await editor.go("continue"), /^data breakpoint 7:/);
    assert.equal(await editor.evaluate("frame score @"), "51 2652");
  });

  test("a field of a local's table can be watched if a variable holds the table", async (t) => {
    const source = `foes: [ [ hp: 3 ] [ hp: 5 ] ] val\nfoes foes push\nhurt: [ [ hp: 1 ] [ foe: own: ] let\n  foe own 2drop ] con\nfoes 1 at hp: 4 set\nfoes 1 at hurt\n`;
    const editor = await launch(t, write("local.xf", source));
    await editor.breakAt([4]);
    await editor.go("configurationDone");
    await editor.breakAt([]);
    const [foe, own] = await editor.open(await editor.scope("Locals"));
    const refusal = await editor.ask("dataBreakpointInfo", { name: "hp:", variablesReference: own.variablesReference });
    assert.equal(refusal.dataId, null);
    await editor.watch("hp:", foe.variablesReference);
    assert.equal(await editor.go("reverseContinue"), "data breakpoint 5:17");
  });

  test("a variable that is set stays set when the run is gone over again, and a watch changes nothing", async (t) => {
    const editor = await launch(t, write("game.xf", GAME));
    await editor.breakAt([8, { line: 10, logMessage: "score is {score @}" }]);
    await editor.go("configurationDone");
    await editor.ask("setVariable", { variablesReference: await editor.scope("Variables"), name: "score", value: "10 10 *" });
    await editor.evaluate("score 0 !");
    for (const request of ["continue", "continue", "reverseContinue", "continue"]) await editor.go(request);
    assert.deepEqual([await editor.evaluate("score"), editor.output.console], ["110", "score is 100\nscore is 104\n"]);
  });

  test("a crash's recording stops at the error, and one can walk back from there", async (t) => {
    const program = write("crash.xf", `x: 1 var\nupdate: [\n  a: btnp [ x "oops" ! ] when\n  x @ 1 + drop ] con\n`);
    const script = write("presses.txt", "30 +a\n");
    const input = join(FOLDER, "crash.txt");
    assert.equal(spawnSync(XFVM, ["run", program, "--headless", "--input", script, "--record", input]).status, 1);
    const editor = await launch(t, program, { input });
    assert.equal(await editor.go("configurationDone"), "exception 4:9");
    assert.match((await editor.ask("exceptionInfo", { threadId: 1 })).description, /expected Number/);
    assert.deepEqual(await editor.values("Stack"), { 1: '"oops"', 0: "1" });
    await editor.watch("x", await editor.scope("Variables"));
    assert.equal(await editor.go("reverseContinue"), "data breakpoint 3:22");
    await editor.ask("setDataBreakpoints", { breakpoints: [] });
    assert.equal(await editor.go("continue"), "exception 4:9");
    assert.equal(await editor.go("continue"), "exit 1");
  });

  test("tasks are threads", async (t) => {
    const source = `walk: [ [ who: ] let\n  3 wait\n  who . ] con\n[ "ann" walk ] task drop\n[ 1 wait "bob" walk ] task drop\n`;
    const editor = await launch(t, write("tasks.xf", source));
    await editor.breakAt([3]);
    assert.equal(await editor.go("configurationDone"), "breakpoint 3:3");
    const { threads } = await editor.ask("threads");
    assert.deepEqual(threads.map((it) => it.name), ["main", "task 1, from tasks.xf:4", "task 2, from tasks.xf:5"]);
    assert.deepEqual([editor.thread, await editor.values("Locals")], [threads[1].id, { who: '"ann"' }]);
    editor.frames = (await editor.ask("stackTrace", { threadId: threads[2].id })).stackFrames;
    assert.deepEqual([editor.calls(), await editor.values("Locals")], [["walk:2", "task:5"], { who: '"bob"' }]);
    assert.equal(await editor.go("stepBack"), "step 2:3");
  });

  test("an endless loop can be paused, and an endless expression gives up", async (t) => {
    const editor = await launch(t, write("endless.xf", "n: 0 var\n[ True ] [ n 1 += ] while\n"));
    await editor.ask("configurationDone");
    assert.match(await editor.go("pause"), /^pause /);
    await assert.rejects(editor.evaluate("[ True ] [ ] while"), /too long/);
    assert.match(await editor.go("next"), /^step /);
  });

  test("standard Forth has all of it", async (t) => {
    const editor = await launch(t, write("sum.fs", FORTH));
    await editor.breakAt([{ line: 3, condition: "n 20 =" }, 8]);
    assert.equal(await editor.go("configurationDone"), "breakpoint 3:3");
    assert.deepEqual(editor.calls(), ["add:3", "run:5", "top level:7"]);
    assert.deepEqual([await editor.values("Locals"), await editor.values("Variables")], [{ n: "20" }, { total: "10", speed: "1.5" }]);
    assert.equal(await editor.evaluate("n total @ +"), "30");
    assert.equal(await editor.go("continue"), "breakpoint 8:1");
    await editor.breakAt([]);
    await editor.watch("total", await editor.scope("Variables"));
    assert.equal(await editor.go("reverseContinue"), "data breakpoint 3:11");
    await editor.ask("setDataBreakpoints", { breakpoints: [] });
    await editor.ask("setVariable", { variablesReference: await editor.scope("Variables"), name: "total", value: "100" });
    assert.deepEqual([await editor.go("continue"), editor.output.stdout], ["exit 0", "120 "]);
  });

  test("a bundled game is the same after going back and coming forward again", async (t) => {
    for (const game of ["bricks/main.xf", "coil/main.fs"]) {
      const editor = await launch(t, join(ROOT, "carts", game), { input: write("idle.txt", "100000 end\n") });
      await editor.ask("configurationDone");
      await new Promise((done) => setTimeout(done, 500));
      await editor.go("pause");
      await editor.go("stepBack");
      const look = async () => [editor.calls(), await editor.values("Stack"), await editor.values("Variables")];
      const before = await look();
      await editor.breakAt([editor.frames[0].line], editor.frames[0].source.path);
      await editor.go("reverseContinue");
      await editor.go("continue");
      assert.ok(Object.keys(before[2]).length > 5);
      assert.deepEqual(await look(), before);
    }
  });

  test("a program that doesn't build is refused with its error", async (t) => {
    await assert.rejects(launch(t, write("broken.xf", "[ 1 2")), /Unclosed block/);
  });
});

test("with no configuration, the extension debugs the game that the open file is part of", () => {
  const { completeLaunch } = fromExtension("./launch.js");
  mkdirSync(join(FOLDER, "stars/parts"), { recursive: true });
  const [main, part, alone] = ["stars/main.xf", "stars/parts/ship.xf", "alone.xf"].map((name) => write(name, ""));
  const programs = [[{}, part], [{}, alone], [{ program: "other.xf" }, part]].map((given) => completeLaunch(...given, FOLDER).program);
  assert.deepEqual(programs, [main, alone, "other.xf"]);
});
