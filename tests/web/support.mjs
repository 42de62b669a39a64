// The console's WebAssembly with no browser round it, and the command to compare it with.

import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

import { startMachine } from "../../src/platform/web/page/machine.mjs";
import { FOLDER, ROOT, XFVM } from "../../tools/web/browsers.mjs";

const PLAYER = readFileSync(join(ROOT, "roms/player.wasm.lzma"));

export function xfvm(...args) {
  return spawnSync(XFVM, args, { cwd: FOLDER, encoding: "utf8", maxBuffer: 1 << 28 });
}

export function write(name, contents) {
  writeFileSync(join(FOLDER, name), contents);
  return join(FOLDER, name);
}

export function read(name) {
  return readFileSync(join(FOLDER, name));
}

/** Gives the cart's bytes, which are in `cart.xfb` too, or null if the source doesn't build. */
export function build(path) {
  return xfvm("build", path, "-o", "cart.xfb").status === 0 ? read("cart.xfb") : null;
}

/** A running console, with all that has come out of it. */
export async function start(cart, storage = new Map()) {
  const game = { log: [], warn: [], error: [], samples: [], offered: null, time: 0 };
  game.machine = await startMachine(PLAYER, {
    now: () => performance.now(),
    print: (kind, line) => game[kind].push(line),
    show: (rgba, width) => Object.assign(game, { rgba: rgba.slice(), width }),
    play: (samples) => game.samples.push(Buffer.from(samples.slice().buffer)),
    load: (key) => storage.get(key) ?? null,
    store: (key, bytes) => Boolean(storage.set(key, bytes.slice())),
    begin() {},
    offer: (name, text) => (game.offered = text),
    fillScreen() {},
  });
  /** Lets whole frames pass, however long each takes. */
  game.run = (frames) => {
    for (let frame = 0; frame < frames; frame++, game.time += 1000 / 60) {
      while (game.machine("advance", game.time));
    }
    return game;
  };
  game.machine("add_cart", "cart", cart);
  game.machine("start", false, 1);
  return game;
}

export async function startSource(source, extension = "xf", storage = undefined) {
  return start(build(write(`game.${extension}`, source)), storage);
}

/** Plays `cart.xfb` on the desktop, and then the recording of that in WebAssembly. */
export async function playBoth(frames, ...flags) {
  const desktop = xfvm("cart.xfb", "--headless", "--frames", `${frames}`, "--record", "run.txt", ...flags);
  const web = await start(read("cart.xfb"));
  web.machine("open_file", "run.txt", read("run.txt"));
  return { desktop, web: web.run(frames) };
}
