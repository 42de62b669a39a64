// The keyboard, the mouse and gamepads.

import { canvas, element, stage } from "./screen.mjs";

/** @typedef {import("./machine.mjs").Machine} Machine */

/** A touchpad's pixels for one step of a wheel. */
const WHEEL_STEP = 100;

/** @param {Machine} machine */
export function listenToKeys(machine) {
  const typing = element("typing", HTMLInputElement);
  /** @param {KeyboardEvent} event */
  const hear = (event) => {
    const isDown = event.type === "keydown";
    // F1 opens the menu, and the other function keys stay the browser's.
    if (/^F(?!1$)\d/.test(event.code) || event.isComposing) return;
    const isCommand = event.metaKey || (event.ctrlKey && !event.getModifierState("AltGraph"));
    // This keeps arrows and Space from scrolling, and leaves the browser its own shortcuts.
    if (!isCommand) event.preventDefault();
    const isModified = event.shiftKey || event.altKey || event.getModifierState("AltGraph");
    machine("key", event.code, event.key, isDown, isModified);
    if (isDown && !isCommand && [...event.key].length === 1) machine("text", event.key);
    // On a Mac, keys that go up while Command is held are never heard of.
    if (!isDown && event.key === "Meta") machine("focus_lost");
  };
  addEventListener("keydown", hear);
  addEventListener("keyup", hear);
  addEventListener("blur", () => machine("focus_lost"));
  addEventListener("pagehide", () => machine("focus_lost"));
  document.addEventListener("visibilitychange", () => machine("focus_lost"));

  // A phone shows its keyboard only for a field, and often tells what was typed but not which key.
  element("type", HTMLElement).onclick = () => typing.focus();
  const takeText = () => {
    machine("text", typing.value);
    typing.value = "";
  };
  typing.addEventListener("input", (event) => /** @type {InputEvent} */ (event).isComposing || takeText());
  typing.addEventListener("compositionend", takeText);
}

/** @param {Machine} machine */
export function listenToMouse(machine) {
  let [buttons, scrolled] = [0, 0];
  /** @param {PointerEvent} event */
  const hear = (event) => {
    if (event.type === "pointerdown") {
      canvas.focus({ preventScroll: true });
      if (event.isTrusted) stage.setPointerCapture(event.pointerId);
    }
    const box = canvas.getBoundingClientRect();
    machine("mouse", (event.clientX - box.left) / box.width, (event.clientY - box.top) / box.height);
    for (const button of [0, 1, 2]) {
      const bit = 1 << button;
      if ((buttons ^ event.buttons) & bit) machine("mouse_button", button, (event.buttons & bit) !== 0);
    }
    buttons = event.buttons;
  };
  stage.onpointerdown = stage.onpointermove = stage.onpointerup = hear;
  stage.onpointercancel = () => {
    buttons = 0;
    machine("mouse_button", 0, false);
  };
  addEventListener("contextmenu", (event) => event.target instanceof HTMLAnchorElement || event.preventDefault());
  /** @param {WheelEvent} event */
  const turn = (event) => {
    if (event.ctrlKey) return;
    event.preventDefault();
    const isNotch = event.deltaMode !== WheelEvent.DOM_DELTA_PIXEL || Math.abs(event.deltaY) >= WHEEL_STEP / 2;
    scrolled -= isNotch ? Math.sign(event.deltaY) : event.deltaY / WHEEL_STEP;
    if (Math.abs(scrolled) >= 1) machine("wheel", Math.trunc(scrolled));
    scrolled %= 1;
  };
  addEventListener("wheel", turn, { passive: false });
}

/**
 * @param {Machine} machine
 * @returns {() => void} Passes on what has changed, since gamepads can only be polled.
 */
export function listenToGamepads(machine) {
  /** @type {Map<number, { buttons: boolean[], axes: readonly number[] }>} */
  const known = new Map();
  const connected = () => {
    try {
      return navigator.getGamepads().flatMap((pad) => (pad?.connected ? [pad] : []));
    } catch {
      // An insecure page, or a frame that isn't allowed them, has none.
      return [];
    }
  };
  return () => {
    const pads = connected();
    for (const index of known.keys()) {
      if (!pads.some((pad) => pad.index === index) && known.delete(index)) machine("gamepad_gone", index);
    }
    for (const { index, buttons, axes } of pads) {
      const [before, pressed] = [known.get(index), buttons.map((button) => button.pressed)];
      pressed.forEach((isDown, button) => {
        if (isDown !== (before?.buttons[button] ?? false)) machine("gamepad_button", index, button, isDown);
      });
      axes.forEach((lean, axis) => lean === before?.axes[axis] || machine("gamepad_axis", index, axis, lean));
      known.set(index, { buttons: pressed, axes: [...axes] });
    }
  };
}
