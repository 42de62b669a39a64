// Measures each bundled game as a web page in Chromium, and prints a Markdown table.

import { statSync } from "node:fs";

import { GAMES, demoOf, exportPage, launch } from "./browsers.mjs";

const SECONDS = 8;

/** @typedef {{ firstFrame: number, frames: number, busy: number, memory?: WebAssembly.Memory }} Counts */
/** @typedef {Window & typeof globalThis & { counts: Counts }} Counted */

/** This runs in the page, and counts what passes between it and the console. */
function count() {
  /** @type {Counts} */
  const counts = { firstFrame: 0, frames: 0, busy: 0 };
  /** @type {Counted} */ (window).counts = counts;
  const { instantiate } = WebAssembly;
  /** @type {(bytes: ArrayBuffer, imports: { page: Record<string, Function> }) => Promise<unknown>} */
  const counting = async (bytes, { page }) => {
    /** @param {number[]} numbers */
    const play = (...numbers) => {
      counts.firstFrame ||= performance.now();
      counts.frames++;
      page.play?.(...numbers);
    };
    const started = await instantiate(bytes, { page: { ...page, play } });
    counts.memory = /** @type {WebAssembly.Memory} */ (started.instance.exports.memory);
    return started;
  };
  Object.assign(WebAssembly, { instantiate: counting });
  const request = requestAnimationFrame;
  window.requestAnimationFrame = (callback) =>
    request((now) => {
      const start = performance.now();
      callback(now);
      counts.busy += performance.now() - start;
    });
}

/**
 * This runs in the page. It plays a script, and measures some seconds from a little way in.
 * @param {string} script
 * @param {number} seconds
 */
async function measure(script, seconds) {
  const { counts } = /** @type {Counted} */ (window);
  /** @param {number} time */
  const sleep = (time) => new Promise((done) => setTimeout(done, 1000 * time));
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([script], "demo.txt"));
  dispatchEvent(new DragEvent("drop", { dataTransfer }));
  await sleep(2);
  const [before, start] = [{ ...counts }, performance.now()];
  await sleep(seconds);
  const frames = counts.frames - before.frames;
  return {
    rate: (1000 * frames) / (performance.now() - start),
    frameTime: (counts.busy - before.busy) / frames,
    megabytes: (counts.memory?.buffer.byteLength ?? NaN) / 2 ** 20,
    firstFrame: counts.firstFrame,
  };
}

console.log("\n| as a page in Chromium | KB | first frame, ms | frames a second | ms a frame | at 4× slower | MB |");
console.log("|---|--:|--:|--:|--:|--:|--:|");
const browser = await launch("chromium");
try {
  for (const game of GAMES) {
    const address = exportPage(`roms/${game}.xfb`);
    /** @param {number} slowdown */
    const play = async (slowdown) => {
      const page = await browser.newPage();
      await page.evaluateOnNewDocument(count);
      await page.goto(address);
      await page.waitForFunction("counts.frames > 0");
      await page.emulateCPUThrottling(slowdown);
      return page.evaluate(measure, demoOf(game), SECONDS).finally(() => page.close());
    };
    const [usual, slow] = [await play(1), await play(4)];
    const sizes = [statSync(new URL(address)).size / 1024, usual.firstFrame].map(Math.round);
    const speeds = [usual.rate, usual.frameTime, slow.rate].map((figure) => figure.toFixed(1));
    console.log(`| ${[game, ...sizes, ...speeds, Math.ceil(usual.megabytes)].join(" | ")} |`);
  }
} finally {
  await browser.close();
}
