// Starts the console with the carts in the page, and gives it each of the display's frames.

import { listenToGamepads, listenToKeys, listenToMouse } from "./input.mjs";
import { startMachine } from "./machine.mjs";
import { canvas, element, fillScreen, roomForCanvas, show } from "./screen.mjs";
import { openSpeaker } from "./sound.mjs";
import { listenToTouches } from "./touch.mjs";

/** How long the tools stay in view after the mouse has moved. */
const TOOLS_TIME = 2000;
/** No cart or recording is larger. */
const LARGEST_FILE = 64 << 20;

const recordingLink = element("recording", HTMLAnchorElement);

/**
 * Undoes `base_85` in `export.rs`.
 * @param {string} text
 */
function decoded(text) {
  const groups = new Uint32Array(Math.ceil(text.length / 5));
  const letters = new TextEncoder().encode(text);
  for (let group = 0; group < groups.length; group++) {
    let number = 0;
    for (let at = Math.min(5 * group + 5, letters.length) - 1; at >= 5 * group; at--) {
      const letter = letters[at] ?? 0;
      number = (Math.imul(number, 85) + letter - 35 - ((60 - letter) >>> 31)) | 0;
    }
    groups[group] = number;
  }
  return new Uint8Array(groups.buffer, 0, text.length - groups.length);
}

/** @type {import("./machine.mjs").Surroundings} */
const surroundings = {
  now: () => performance.now(),
  print: (kind, line) => console[kind](line),
  show,
  play: openSpeaker(),
  fillScreen,
  load(key) {
    try {
      const stored = localStorage.getItem(key);
      return stored === null ? null : Uint8Array.from(stored, (letter) => letter.charCodeAt(0));
    } catch {
      return null;
    }
  },
  store(key, bytes) {
    try {
      localStorage.setItem(key, Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
      return true;
    } catch {
      return false;
    }
  },
  begin(title) {
    document.title = title;
    recordingLink.hidden = true;
  },
  offer(name, text) {
    URL.revokeObjectURL(recordingLink.href);
    recordingLink.href = URL.createObjectURL(new Blob([text], { type: "text/plain" }));
    [recordingLink.download, recordingLink.hidden] = [name, false];
  },
};

/** @param {unknown} error */
function giveUp(error) {
  const failure = element("failure", HTMLElement);
  failure.textContent = `The console has stopped. The page may be damaged, or the browser too old or out of memory.\n${error}`;
  failure.hidden = false;
  console.error(error);
}

/** @type {(machine: import("./machine.mjs").Machine, hasLauncher: boolean) => void} */
function connectTools(machine, hasLauncher) {
  /** @param {FileList | null | undefined} files */
  const open = async (files) => {
    for (const file of [...(files ?? [])]) {
      machine("open_file", file.name, new Uint8Array(await file.slice(0, LARGEST_FILE + 1).arrayBuffer()));
    }
  };
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    event.preventDefault();
    void open(event.dataTransfer?.files);
  });
  const [picker, opener] = [element("picker", HTMLInputElement), element("open", HTMLElement)];
  picker.onchange = () => open(picker.files).finally(() => (picker.value = ""));
  [opener.hidden, opener.onclick] = [!hasLauncher, () => picker.click()];

  const fullScreen = element("full-screen", HTMLElement);
  fullScreen.hidden = !document.fullscreenEnabled;
  fullScreen.onclick = () => fillScreen(!document.fullscreenElement);
  document.addEventListener("fullscreenchange", () => machine("full_screen", Boolean(document.fullscreenElement)));

  let timer = 0;
  addEventListener("pointermove", () => {
    document.body.classList.add("pointing");
    clearTimeout(timer);
    timer = window.setTimeout(() => document.body.classList.remove("pointing"), TOOLS_TIME);
  });
}

async function main() {
  const player = element("player", HTMLScriptElement);
  const call = await startMachine(decoded(player.text), surroundings);
  let hasFailed = false;
  /** @type {import("./machine.mjs").Machine} */
  const machine = (name, ...values) => {
    try {
      return hasFailed || call(name, ...values);
    } catch (error) {
      hasFailed = true;
      giveUp(error);
      return true;
    }
  };
  for (const cart of document.querySelectorAll("script[data-cart]")) {
    machine("add_cart", cart.getAttribute("data-cart") ?? "", decoded(cart.textContent ?? ""));
  }
  const hasLauncher = player.hasAttribute("data-launcher");
  listenToKeys(machine);
  listenToMouse(machine);
  listenToTouches(machine);
  connectTools(machine, hasLauncher);
  const pollGamepads = listenToGamepads(machine);
  if (!machine("start", hasLauncher, Math.floor(Math.random() * 2 ** 53))) throw new Error("Its cart is damaged");
  // In a frame, the keyboard stays with the page around it until the game is clicked.
  if (window === window.top) canvas.focus({ preventScroll: true });

  // A browser stops these calls while the tab is hidden, which pauses the game.
  /** @param {number} now */
  const advance = (now) => {
    requestAnimationFrame(advance);
    pollGamepads();
    if (!document.hidden) machine("advance", now, ...roomForCanvas());
  };
  requestAnimationFrame(advance);
}

main().catch(giveUp);
