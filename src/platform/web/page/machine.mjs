// The console itself, which is WebAssembly. This is the other side of `bridge.rs`.

import { unpack } from "./lzma.mjs";

/**
 * What the console asks of its surroundings.
 * @typedef {object} Surroundings
 * @property {() => number} now Milliseconds since any start.
 * @property {(kind: "log" | "warn" | "error", line: string) => void} print
 * @property {(rgba: Uint8ClampedArray<ArrayBuffer>, width: number, height: number) => void} show
 * @property {(samples: Int16Array, gain: number) => void} play One frame's samples, at 48 kHz.
 * @property {(key: string) => Uint8Array | null} load
 * @property {(key: string, bytes: Uint8Array) => boolean} store False if there is no storage, or no room.
 * @property {(title: string) => void} begin A cart with this title has started.
 * @property {(name: string, text: string) => void} offer A file that the player may want to download.
 * @property {(isOn: boolean) => void} fillScreen
 */

/**
 * The functions in `bridge.rs`, each with its arguments. Text and bytes come first.
 * @typedef {object} Calls
 * @property {[name: string, cart: Uint8Array]} add_cart
 * @property {[hasLauncher: boolean, entropy: number]} start
 * @property {[name: string, file: Uint8Array]} open_file
 * @property {[now: number, width: number, height: number]} advance Gives 1 if it stopped in the middle of a frame.
 * @property {[code: string, key: string, isDown: boolean, isModified: boolean]} key
 * @property {[text: string]} text
 * @property {[x: number, y: number]} mouse
 * @property {[button: number, isDown: boolean]} mouse_button
 * @property {[steps: number]} wheel
 * @property {[gamepad: number, button: number, isDown: boolean]} gamepad_button
 * @property {[gamepad: number, axis: number, lean: number]} gamepad_axis
 * @property {[gamepad: number]} gamepad_gone
 * @property {[isOn: boolean]} full_screen
 * @property {[]} focus_lost
 */

/** @typedef {<Name extends keyof Calls>(name: Name, ...values: Calls[Name]) => unknown} Machine */

/**
 * @param {Uint8Array<ArrayBuffer>} compressed The WebAssembly, as `tools/player` packs it.
 * @param {Surroundings} world
 * @returns {Promise<Machine>}
 */
export async function startMachine(compressed, world) {
  const [encoder, decoder] = [new TextEncoder(), new TextDecoder("utf-8", { ignoreBOM: true })];
  /** @type {(at: number, length: number) => Uint8Array<ArrayBuffer>} */
  const bytes = (at, length) => new Uint8Array(memory.buffer, at >>> 0, length);
  /** @type {(at: number, length: number) => string} */
  const text = (at, length) => decoder.decode(bytes(at, length));
  /** @param {Uint8Array} given */
  const give = (given) => bytes(exported("make_room")(given.length), given.length).set(given);

  /** @type {Record<string, (...numbers: [number, number, number, number]) => unknown>} */
  const page = {
    now: world.now,
    print: (kind, at, length) => world.print(kind === 0 ? "log" : kind === 1 ? "warn" : "error", text(at, length)),
    show: (at, width, height) =>
      world.show(new Uint8ClampedArray(memory.buffer, at >>> 0, 4 * width * height), width, height),
    play: (at, count, gain) => world.play(new Int16Array(memory.buffer, at >>> 0, count), gain),
    load(at, length) {
      const found = world.load(text(at, length));
      if (found) give(found);
      return found !== null;
    },
    store: (key, keyLength, at, length) => world.store(text(key, keyLength), bytes(at, length)),
    begin: (at, length) => world.begin(text(at, length)),
    offer: (name, nameLength, at, length) => world.offer(text(name, nameLength), text(at, length)),
    fill_screen: (isOn) => world.fillScreen(isOn !== 0),
  };
  const { instance } = await WebAssembly.instantiate(unpack(compressed), { page });
  const memory = /** @type {WebAssembly.Memory} */ (instance.exports.memory);
  /** @param {string} name */
  const exported = (name) => /** @type {(...numbers: number[]) => number} */ (instance.exports[name]);

  return (name, ...values) => {
    const numbers = [];
    for (const value of values) {
      if (typeof value === "string") give(encoder.encode(value));
      else if (value instanceof Uint8Array) give(value);
      else numbers.push(Number(value));
    }
    return exported(name)(...numbers);
  };
}
