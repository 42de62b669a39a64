// The pad for touch screens. It works as the first gamepad, and each finger may slide from part to part.

import { element } from "./screen.mjs";

/** A thumb this near the middle of the cross, as a share of its radius, holds no direction. */
const DEAD_ZONE = 0.22;
/** The sine of 22.5°, which gives each of the eight directions an equal share. */
const LEAN = 0.383;

/** The numbers of the standard gamepad's buttons. @type {Record<string, number>} */
const BUTTONS = { a: 0, b: 1, l: 4, r: 5, select: 8, start: 9, up: 12, down: 13, left: 14, right: 15 };
const GUIDE_BUTTON = 16;

/** @param {import("./machine.mjs").Machine} machine */
export function listenToTouches(machine) {
  const cross = element("cross", HTMLElement);
  /** @type {Map<number, { isOnCross: boolean, parts: string[] }>} */
  const fingers = new Map();
  /** @type {Set<string>} */
  let held = new Set();

  /** @param {PointerEvent} event */
  const directions = (event) => {
    const box = cross.getBoundingClientRect();
    const [x, y] = [event.clientX - box.left - box.width / 2, event.clientY - box.top - box.height / 2];
    const reach = Math.hypot(x, y);
    const leans = { left: -x, right: x, up: -y, down: y };
    if (reach < (DEAD_ZONE * box.width) / 2) return [];
    return Object.entries(leans).flatMap(([part, lean]) => (lean / reach > LEAN ? [part] : []));
  };
  /** @param {PointerEvent} event */
  const buttonUnder = (event) => {
    const part = document.elementFromPoint(event.clientX, event.clientY)?.getAttribute("data-part");
    return part ? [part] : [];
  };
  const update = () => {
    const now = new Set([...fingers.values()].flatMap((finger) => finger.parts));
    for (const part of new Set([...held, ...now])) {
      if (held.has(part) === now.has(part)) continue;
      machine("gamepad_button", 0, BUTTONS[part] ?? -1, now.has(part));
      document.querySelector(`[data-part="${part}"]`)?.classList.toggle("down", now.has(part));
    }
    held = now;
    cross.style.setProperty("--x", `${Number(now.has("right")) - Number(now.has("left"))}`);
    cross.style.setProperty("--y", `${Number(now.has("down")) - Number(now.has("up"))}`);
  };
  /** @param {PointerEvent} event */
  const move = (event) => {
    const finger = fingers.get(event.pointerId);
    if (!finger) return;
    finger.parts = finger.isOnCross ? directions(event) : buttonUnder(event);
    update();
  };
  /** @param {PointerEvent} event */
  const lift = (event) => fingers.delete(event.pointerId) && update();

  addEventListener("pointerdown", (event) => {
    if (event.pointerType === "touch") document.body.classList.add("touch");
    if (!(event.target instanceof Element && event.target.closest(".pad"))) return;
    fingers.set(event.pointerId, { isOnCross: event.target === cross, parts: [] });
    move(event);
  });
  addEventListener("pointermove", move);
  addEventListener("pointerup", lift);
  addEventListener("pointercancel", lift);
  element("menu", HTMLElement).onclick = () => {
    for (const isDown of [true, false]) machine("gamepad_button", 0, GUIDE_BUTTON, isDown);
  };
  document.body.classList.toggle("touch", matchMedia("(pointer: coarse)").matches);
}
