// The canvas, which is kept as large as whole device pixels allow.

/**
 * @template {HTMLElement} Kind
 * @param {string} id
 * @param {new () => Kind} kind
 * @returns {Kind}
 */
export function element(id, kind) {
  const found = document.getElementById(id);
  if (found instanceof kind) return found;
  throw new Error(`The page has no ${id}`);
}

export const canvas = element("screen", HTMLCanvasElement);
export const stage = element("stage", HTMLElement);
const context = canvas.getContext("2d", { alpha: false });
let fittedRatio = 0;
let room = stage.getBoundingClientRect();

/** It is placed by a transform, because a browser would round a size to its own units. */
function fit() {
  room = stage.getBoundingClientRect();
  const ratio = devicePixelRatio;
  const most = ratio * Math.min(room.width / canvas.width, room.height / canvas.height);
  const scale = (most < 1 ? most : Math.floor(most + 0.001)) / ratio;
  /** @type {(start: number, spare: number) => number} */
  const centred = (start, spare) => Math.round((start + spare / 2) * ratio) / ratio - Math.round(start);
  const left = centred(room.left, room.width - canvas.width * scale);
  const top = centred(room.top, room.height - canvas.height * scale);
  canvas.style.transform = `translate(${left}px, ${top}px) scale(${scale})`;
  fittedRatio = ratio;
}

new ResizeObserver(fit).observe(stage);

/** @returns {[width: number, height: number]} In device pixels. */
export function roomForCanvas() {
  // Moving to another monitor may change the ratio and nothing else.
  if (fittedRatio !== devicePixelRatio) fit();
  return [room.width * fittedRatio, room.height * fittedRatio];
}

/** @type {import("./machine.mjs").Surroundings["show"]} */
export function show(rgba, width, height) {
  if (canvas.width !== width || canvas.height !== height) {
    [canvas.width, canvas.height] = [width, height];
    fit();
  }
  context?.putImageData(new ImageData(rgba, width, height), 0, 0);
}

/** @param {boolean} isOn */
export function fillScreen(isOn) {
  if (!document.fullscreenEnabled || isOn === Boolean(document.fullscreenElement)) return;
  // A browser refuses unless the player has just pressed something.
  (isOn ? document.documentElement.requestFullscreen() : document.exitFullscreen()).catch(() => {});
}
