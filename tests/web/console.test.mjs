// The WebAssembly in roms/ is the same console as the command.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { unpack } from "../../src/platform/web/page/lzma.mjs";
import { FOLDER, GAMES, ROOT, demoOf } from "../../tools/web/browsers.mjs";
import { build, playBoth, read, start, startSource, write, xfvm } from "./support.mjs";

async function assertSameText(name, frames = 10) {
  const { desktop, web } = await playBoth(frames);
  assert.equal(web.log.join("\n").trimEnd(), desktop.stdout.trimEnd(), name);
  // A message can't tell a size of over 4 GB exactly in 32 bits.
  const errors = [web.error.join("\n"), desktop.stderr.slice(desktop.stderr.indexOf("ERROR") >>> 0).trimEnd()];
  assert.equal(...errors.map((error) => error.replace(/\d{10,}(?= bytes)/g, "many")), name);
  return web;
}

for (const topic of readdirSync(join(ROOT, "tests/language")).filter((name) => name !== "lib")) {
  test(`the language tests of ${topic}`, async () => {
    const folder = join(ROOT, "tests/language", topic);
    let played = 0;
    for (const name of readdirSync(folder).filter((name) => name !== "lib")) {
      if (build(join(folder, name))) played += Boolean(await assertSameText(name));
    }
    assert.ok(played > 0);
  });
}

test("standard Forth's tests, as far as a cart may go", async () => {
  const folder = join(ROOT, "tests/forth");
  cpSync(join(ROOT, "tests/word-examples"), FOLDER, { recursive: true });
  for (const name of readdirSync(folder).filter((name) => name.endsWith(".fs"))) {
    assert.ok(build(write(name, readFileSync(join(folder, name)))), name);
    await assertSameText(name, 120);
  }
});

test("numbers beyond 32 bits, and limits, fall where they do on the desktop", async () => {
  const big = 2 ** 32;
  const programs = {
    xf: [
      ...[`${big} peek`, `${big} 1 poke`, `0 1 ${big + 1} memset`, `${big} 0 1 memcpy`, `${big} data-peek`],
      ...[`[ 1 2 ] ${big} at`, `${big + 1} 0 filled`, `${big + 1} bytes`, `${big + 1} alloc`, `1 ${big} pick`],
      ...[`"abc" ${big} at`, `"abc" 1 ${big + 2} slice`, `${big + 1} 1 canvas`, `${big} 0 pget`],
      `n: 0 var  all: [ ] val  [ [ all 9000 0 filled push  all n @ "{}" format push  n 1 += ] forever ] [ drop n @ ] try`,
      `n: 0 var  all: [ ] val  [ [ all 500 500 canvas push  n 1 += ] forever ] [ drop n @ ] try`,
      `n: 0 var  f: [ n 1 +=  f 1 ] con  [ f ] [ drop n @ ] try`,
    ].map((code) => `${code} .`),
    fs: [
      ...[`${big} @ .`, `here ${big} + c@ .`, `here ${big + 1} type`, `${big + 8} allot`, `${big + 8} allocate . drop`],
      ...[`1 2 ${big} pick .`, `1 2 ${big + 1} roll .`, `here ${big + 1} 0 fill`, `pad here ${big + 1} move`],
      "200000000 allocate . 199999999 + dup 7 swap c! c@ .",
      "variable n defer f :noname 1 n +! ['] f catch throw ; is f ' f catch . n ?",
    ],
  };
  for (const [extension, sources] of Object.entries(programs)) {
    for (const source of sources) {
      assert.ok(build(write(`limit.${extension}`, source)), source);
      await assertSameText(source, 1);
    }
  }
});

test("the small languages and profiles", async () => {
  for (const [name, source] of [
    ["a.gof", "1 2 + ."],
    ["a.forth", "1 2 + ."],
    ["nes.xf", "[ profile: nes: ] cart  32767 1 + .  draw: [ 8 cls ] con"],
    ["chip8.xf", "[ profile: chip8: ] cart  7 2 / .  draw: [ 1 cls ] con"],
  ]) {
    assert.ok(build(write(name, source)), name);
    assert.equal((await assertSameText(name)).log.length, 1, name);
  }
});

for (const game of GAMES) {
  test(`${game} has the desktop's pixels and samples`, async () => {
    write("cart.xfb", readFileSync(join(ROOT, "roms", `${game}.xfb`)));
    const flags = ["--input", write("demo.txt", demoOf(game)), "--screenshot", "end.png", "--wav", "all.wav"];
    const { desktop, web } = await playBoth(300, ...flags);
    assert.deepEqual([desktop.status, web.error, web.samples.length], [0, [], 300]);
    assert.ok(read("all.wav").subarray(-300 * 1600).equals(Buffer.concat(web.samples)), "the samples");
    const enlarge = ["png:-", "-sample", `${web.width}x`, "-depth", "8", "rgba:-"];
    assert.ok(execFileSync("convert", enlarge, { input: read("end.png") }).equals(Buffer.from(web.rgba)), "the pixels");
  });
}

test("the page unpacks what xz packs, and refuses it if it is cut short", () => {
  const files = ["README.md", "Cargo.lock", "roms/leapfrog.xfb"].map((name) => readFileSync(join(ROOT, name)));
  for (const input of [Buffer.alloc(0), Buffer.alloc(100_000), ...files]) {
    const packed = execFileSync("xz", ["--format=lzma", "--lzma1=lp=0,pb=0"], { input });
    assert.ok(input.equals(unpack(packed)), `${input.length} bytes`);
    for (const length of [0, packed.length >> 1, packed.length - 3]) {
      assert.throws(() => unpack(packed.subarray(0, length)), /damaged/);
    }
  }
});

test("starting a game again and again keeps the memory under 64 MB", async (context) => {
  const instantiate = context.mock.method(WebAssembly, "instantiate");
  const game = await start(readFileSync(join(ROOT, "roms/leapfrog.xfb")));
  const { instance } = await instantiate.mock.calls[0].result;
  for (let restart = 0; restart < 6; restart++) {
    game.run(100).machine("open_file", "demo.txt", Buffer.from(demoOf("leapfrog")));
  }
  assert.ok(instance.exports.memory.buffer.byteLength < 64 * 2 ** 20);
});

test("there are 60 frames a second at any refresh rate, and no burst after a pause", async () => {
  const cart = build(write("idle.xf", "draw: [ 0 cls ] con"));
  for (const hertz of [30, 48, 59.94, 60, 75, 144, 240]) {
    const game = await start(cart);
    for (let refresh = 0; refresh < 10 * hertz; refresh++) game.machine("advance", (1000 * refresh) / hertz);
    const frames = game.samples.length;
    assert.ok(Math.abs(frames - 600) <= 3, `${frames} frames at ${hertz} Hz`);
    game.machine("advance", 60_000);
    assert.equal(game.samples.length, frames + 1);
  }
});

test("an endless job holds up neither the frames nor other jobs", async () => {
  const game = await startSource("[ [ ] forever ] spawn drop  [ 6 7 * ] spawn [ . ] on-done  draw: [ 0 cls ] con");
  for (let frame = 0; frame < 60; frame++) assert.ok(!game.machine("advance", (1000 * frame) / 60));
  assert.deepEqual([game.samples.length, game.log], [60, ["42.0"]]);
});

test("the recording that an error offers leads to that error on the desktop", async () => {
  const game = await startSource("update: [ a: btnp [ 1000000 rnd . oops ] when ] con");
  game.run(5).machine("key", "KeyZ", "z", true, false);
  const replay = xfvm("cart.xfb", "--headless", "--input", write("run.txt", game.run(5).offered));
  assert.deepEqual([replay.stdout, replay.stderr], [`${game.log[0]}\n`, `${game.error[0]}\n`]);
});

test("keys work the pad by their places, and are named and typed by the layout", async () => {
  const game = await startSource(`update: [ a: btnp [ "A" . ] when  y: key-pressed? [ "y" . ] when
    1: key-pressed? [ "1" . ] when  key? [ key . ] when ] con`);
  const press = (code, key) => {
    game.machine("key", code, key, true, false);
    game.machine("text", key);
    game.machine("key", code, key, false, false);
    return game.run(3).log.splice(0).slice(0, -1).join(" ");
  };
  assert.deepEqual([press("KeyZ", "y"), press("Digit1", "&"), press("KeyY", "н"), press("KeyZ", "я")], ["A y", "1", "y", "A"]);
});

test("a save that can't be read is never lost", async () => {
  const source = `[ id: "g" ] cart  runs: load 0 default 1 + dup .  runs: swap save`;
  const storage = new Map([["xfvm/cart-g.save", new Uint8Array([1, 2, 3])]]);
  const game = (await startSource(source, "xf", storage)).run(30);
  assert.match(game.warn.join(), /damaged/);
  assert.deepEqual(storage.get("xfvm/cart-g.save.damaged-1"), new Uint8Array([1, 2, 3]));
  write("cart-g.save", storage.get("xfvm/cart-g.save"));
  assert.equal(xfvm("game.xf", "--headless", "--save-dir", ".").stdout, "2.0\n");
});
