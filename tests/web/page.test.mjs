// Exported pages, in real browsers.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, statSync } from "node:fs";
import { createServer } from "node:http";
import { basename } from "node:path";
import { after, afterEach, before, describe, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";

import { SampleQueue } from "../../src/platform/web/page/sound.mjs";
import { exportPage, launch } from "../../tools/web/browsers.mjs";
import { build, write } from "./support.mjs";

const pageOf = (source) => exportPage(write("game.xf", source));

/** It prints the pad's buttons whenever they change, and draws stripes a pixel wide. */
const PAD = pageOf(`[ title: "Pad" ] cart  last: "" var  "ready" .
  update: [
    [ up: down: left: right: a: b: start: ] [ btn ] filter "{}" format  [ now: ] let
    now last @ != [ now .  last now ! ] when
    mouse-left: btnp [ mouse "at {} {}" format . ] when
  ] con
  draw: [ 8 cls  0 128 [ 2 * 0 1 240 7 rectfill ] loop  440 2 tone ] con`);

/** The limit is only there to end a test that has failed. */
async function eventually(what, attempt) {
  for (const start = Date.now(); Date.now() - start < 60_000; await sleep(30)) {
    const found = await attempt();
    if (found) return found;
  }
  assert.fail(`gave up waiting for ${what}`);
}

function boxOf(page, selector) {
  return page.$eval(selector, (found) => found.getBoundingClientRect().toJSON());
}

async function pointIn(page, selector, across = 0.5, down = 0.5) {
  const box = await boxOf(page, selector);
  return [Math.round(box.x + across * box.width), Math.round(box.y + down * box.height)];
}

/** How many of the canvas's pixels have a colour. */
function countOf(page, rgb) {
  return page.$eval("canvas", (canvas, rgb) => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return data.filter((_, at) => at % 4 === 0 && rgb.every((part, index) => data[at + index] === part)).length;
  }, rgb);
}

function drop(page, name, bytes) {
  return page.evaluate((name, bytes) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
    const event = new Event("drop", { bubbles: true, cancelable: true });
    document.body.dispatchEvent(Object.assign(event, { dataTransfer }));
  }, name, [...bytes]);
}

test("the sound never lags by over 75 ms, and starts again after a gap", () => {
  const [queue, output] = [new SampleQueue(), new Float32Array(128)];
  for (let frame = 0; frame < 600; frame++) {
    queue.push(new Float32Array(800).fill(0.5));
    for (let block = 0; block < 5; block++) queue.fill(output);
    assert.ok(queue.written - queue.read <= 3600);
  }
  for (let block = 0; block < 100; block++) queue.fill(output);
  assert.ok(Math.abs(output[0]) < 1e-6);
  queue.push(new Float32Array(1600).fill(0.5));
  queue.fill(output);
  assert.equal(output.at(-1), 0.5);
});

for (const name of ["chromium", "firefox"]) {
  describe(name, () => {
    let browser;
    const pages = [];
    before(async () => (browser = await launch(name)));
    after(() => browser.close());
    afterEach(async () => {
      for (const page of pages.splice(0)) {
        await page.close();
        assert.deepEqual(page.failures, []);
      }
    });

    async function open(address, { viewport = { width: 800, height: 600 }, prepare } = {}) {
      const page = Object.assign(await browser.newPage(), { lines: [], failures: [], requests: [] });
      pages.push(page);
      page.on("console", (message) => page.lines.push(message.text()));
      page.on("pageerror", (error) => page.failures.push(error.message));
      page.on("request", (request) => request.url().startsWith("data:") || page.requests.push(request.url()));
      /** Waits for a line, and forgets it and those before it. */
      page.says = async (start) => {
        const index = await eventually(start, () => 1 + page.lines.findIndex((line) => line.startsWith(start)));
        return page.lines.splice(0, index).at(-1);
      };
      await page.setViewport(viewport);
      if (prepare) await page.evaluateOnNewDocument(prepare);
      await page.goto(address);
      return page;
    }

    test("a small game is one file under 1 MB, which plays with keys and a mouse and asks for nothing", async () => {
      const page = await open(PAD);
      await page.says("ready");
      await page.keyboard.down("ArrowLeft");
      await page.keyboard.down("KeyZ");
      await page.says("[ left: a: ]");
      await page.evaluate(() => dispatchEvent(new Event("blur")));
      await page.says("[ ]");
      await page.mouse.click(...(await pointIn(page, "canvas", 10.5 / 256, 200.5 / 240)));
      await page.says("at 10 200");
      assert.deepEqual(page.requests.filter((address) => address !== PAD), []);
      assert.ok(statSync(new URL(PAD)).size < 1_000_000);
    });

    test("text from a cart stays text, and typed text reaches it", async () => {
      const title = "</title><script>alert(1)</script> & {{script}} <!-- é";
      const page = await open(pageOf(`[ title: "${title}" ] cart  "<b>" .  input .`));
      await page.says("<b>");
      assert.equal(await page.title(), title);
      await page.keyboard.type("Hi 5!x");
      await page.keyboard.press("Backspace");
      await page.keyboard.press("Enter");
      assert.equal(await page.says("Hi"), "Hi 5!");
    });

    test("pixels are even at any size and ratio", async () => {
      const sizes = [[800, 600, 1], [1001, 733, 1.25], [411, 731, 2.625], [333, 500, 1.5]];
      for (const [width, height, deviceScaleFactor] of sizes) {
        const page = await open(PAD, { viewport: { width, height, deviceScaleFactor } });
        await page.says("[ ]");
        const crop = ["png:-", "-gravity", "center", "-crop", "0x1+0+0", "-depth", "8", "gray:-"];
        const row = execFileSync("convert", crop, { input: await page.screenshot() });
        const runs = row.toString("latin1").match(/([^\0])\1*/gs).map((run) => run.length);
        const scale = Math.floor(deviceScaleFactor * Math.min(width / 256, height / 240));
        assert.deepEqual(runs, Array(256).fill(scale), `${width}×${height} at ${deviceScaleFactor}`);
      }
    });

    test("a thumb slides round the pad while another holds A, and the pad never covers the picture", async () => {
      for (const [width, height] of [[360, 640], [740, 340]]) {
        const page = await open(PAD, { viewport: { width, height, hasTouch: name === "chromium" } });
        await page.says("ready");
        await page.touchscreen.tap(...(await pointIn(page, "canvas")));
        const picture = await eventually("the pad", async () => (await boxOf(page, "#cross")).width && boxOf(page, "canvas"));
        for (const part of await page.$$("#cross, [data-part], #tools button:not([hidden])")) {
          const box = await part.evaluate((found) => found.getBoundingClientRect().toJSON());
          assert.ok(box.left >= 0 && box.top >= 0 && box.right <= width && box.bottom <= height);
          assert.ok(box.right <= picture.left || box.left >= picture.right || box.top >= picture.bottom);
        }
        const finger = await page.touchscreen.touchStart(...(await pointIn(page, "[data-part=a]")));
        const thumb = await page.touchscreen.touchStart(...(await pointIn(page, "#cross", 0.5, 0.1)));
        await page.says("[ up: a: ]");
        for (const [x, y, held] of [
          [0.9, 0.1, "up: right:"], [0.9, 0.5, "right:"], [0.9, 0.9, "down: right:"], [0.5, 0.9, "down:"],
          [0.1, 0.9, "down: left:"], [0.1, 0.5, "left:"], [0.1, 0.1, "up: left:"],
        ]) {
          await thumb.move(...(await pointIn(page, "#cross", x, y)));
          await page.says(`[ ${held} a: ]`);
        }
        await thumb.end();
        await finger.end();
        await page.says("[ ]");
      }
    });

    test("a gamepad works, and lets go when it is unplugged", async () => {
      const page = await open(PAD, { prepare: () => void (navigator.getGamepads = () => window.pads ?? []) });
      await page.says("ready");
      await page.evaluate(() => {
        window.pads = [null, { index: 1, connected: true, buttons: [{ pressed: true }], axes: [0, -1] }];
      });
      await page.says("[ up: a: ]");
      await page.evaluate(() => (window.pads = []));
      await page.says("[ ]");
    });

    test("in a frame on a plain server, a click takes the keys and they scroll nothing", async () => {
      const outer = `<body style="height: 3000px"><iframe src="game" width="200" height="150"></iframe>`;
      const server = createServer((request, response) => {
        response.setHeader("content-type", "text/html");
        response.end(request.url === "/game" ? readFileSync(new URL(PAD)) : outer);
      });
      await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
      try {
        const page = await open(`http://127.0.0.1:${server.address().port}/`);
        await page.says("ready");
        await page.mouse.click(100, 100);
        for (const [key, held] of [["ArrowDown", "[ down: ]"], [" ", "[ down: a: ]"]]) {
          await page.keyboard.down(key);
          await page.says(held);
        }
        assert.equal(await page.evaluate(() => scrollY), 0);
        const box = await boxOf(page.frames()[1], "canvas");
        assert.ok(box.left >= 0 && box.top >= 0 && box.right <= 200 && Math.round(box.bottom) === 150);
      } finally {
        server.close();
        server.closeAllConnections();
      }
    });

    test("saves go by the cart's id, and with no storage the game says so once and plays on", async () => {
      const counter = (id, extra) => `[ id: "${id}" ] cart  runs: load 0 default 1 + dup .  runs: swap save  ${extra}
        update: [ at: frame save  frame 60 == [ "played" . ] when ] con`;
      // Firefox has a storage for each file, so each export takes the place of the last.
      const play = async (source, prepare) => {
        const address = pathToFileURL(write("saving.html", readFileSync(new URL(pageOf(source))))).href;
        const page = await open(address, { prepare });
        await eventually("the end", () => page.lines.includes("played"));
        return page.lines;
      };
      assert.equal((await play(counter("one", "")))[0], "1.0");
      assert.equal((await play(counter("two", "")))[0], "1.0");
      assert.equal((await play(counter("one", "edit: 1 con")))[0], "2.0");
      const block = () => void Object.defineProperty(window, "localStorage", { get: () => JSON.parse("") });
      const lines = await play(counter("one", ""), block);
      assert.deepEqual([lines[0], lines.filter((line) => /can't be saved/.test(line)).length], ["1.0", 1]);
    });

    test("an endless frame leaves the page alive, and Escape shows where it was", async () => {
      const page = await open(pageOf(`"ready" .  draw: [ 0 cls  frame 3 == [ [ ] forever ] when ] con`));
      await page.says("ready");
      await eventually("the notice", async () => (await countOf(page, [0, 0, 0])) < 256 * 230);
      await page.keyboard.press("Escape");
      assert.match(await page.says("ERROR"), /Interrupted in frame 3[^]*game.xf:1/);
      await eventually("the error", async () => (await countOf(page, [0, 0, 0])) < 256 * 215);
      const link = await page.waitForSelector("a[download]", { visible: true });
      assert.match(await link.evaluate(async ({ href }) => (await fetch(href)).text()), /\n3 end\n$/);
    });

    test("the launcher plays its games, and carts that are dropped or picked", async () => {
      const page = await open(exportPage("--launcher"));
      await eventually("the menu", async () => (await countOf(page, [0, 0, 0])) < 256 * 200);
      const menu = await page.title();
      await page.keyboard.press("Enter");
      await eventually("the first game", async () => (await page.title()) === "Bricks");
      await drop(page, "bad.xfb", Buffer.from("nonsense"));
      await page.says("warning: bad.xfb");
      await drop(page, "one.xfb", build(write("one.xf", `"dropped" .  update: [ a: btnp [ quit ] when ] con`)));
      await page.says("dropped");
      await page.keyboard.press("KeyZ");
      await eventually("the menu again", async () => (await page.title()) === menu);
      const picked = write("two.xfb", build(write("two.xf", `"picked" .`)));
      await (await page.$("input[type=file]")).uploadFile(picked);
      await page.says("picked");
      assert.equal(await page.title(), basename(picked, ".xfb"));
    });

    test("the button and Alt+Enter switch full screen", async () => {
      const page = await open(PAD);
      const becomes = (isOn) => eventually("the switch", () => page.evaluate((isOn) => !document.fullscreenElement !== isOn, isOn));
      await page.says("[ ]");
      await page.click("#full-screen");
      await becomes(true);
      await eventually("leaving", async () => {
        await page.keyboard.down("Alt");
        await page.keyboard.press("Enter");
        await page.keyboard.up("Alt");
        await sleep(500);
        return page.evaluate(() => !document.fullscreenElement);
      });
      assert.deepEqual(page.lines.filter((line) => line.includes("start:")), []);
    });

    test("the menu opens from its button, and its choices are remembered", async () => {
      const page = await open(pageOf(`"ready" .  draw: [ 0 cls ] con`));
      await page.says("ready");
      await page.click("#menu");
      await eventually("the menu", async () => (await countOf(page, [0, 0, 0])) < 256 * 200);
      for (const key of ["Down", "Down", "Left", "Down", "Down", "Right"]) await page.keyboard.press(`Arrow${key}`);
      await page.reload();
      await page.says("ready");
      assert.match(await page.evaluate(() => localStorage["xfvm/settings.toml"]), /volume = 9[^]*crt = true/);
      await eventually("the CRT look", () => page.$eval("canvas", (canvas) => canvas.width === 512));
      await page.evaluate(() => localStorage.clear());
    });

    // Firefox starts no sound on a machine that has no sound card.
    test("sound starts at the first key, through a worklet, and comes back", { skip: name === "firefox" }, async () => {
      const listen = () => {
        const { connect } = AudioNode.prototype;
        AudioWorkletNode.prototype.connect = function (target) {
          window.analyser = connect.call(this, this.context.createAnalyser());
          return connect.call(this, target);
        };
      };
      const page = await open(PAD, { prepare: listen });
      const isHeard = () =>
        page.evaluate(() => {
          const levels = new Float32Array(512);
          window.analyser?.getFloatTimeDomainData(levels);
          return window.analyser?.context.state === "running" && levels.some((level) => level > 0.01);
        });
      await page.says("[ ]");
      assert.ok(!(await isHeard()));
      await page.keyboard.press("KeyX");
      await eventually("the tone", isHeard);
      await page.evaluate(() => window.analyser.context.suspend());
      await page.evaluate(() => document.dispatchEvent(new Event("visibilitychange")));
      await eventually("the tone again", isHeard);
    });
  });
}
