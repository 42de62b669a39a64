// The speaker. A browser allows sound only after a key or a touch.

/** Holds the game's samples until the device takes them. Its text is copied into the worklet. */
export class SampleQueue {
  // At 48 kHz, these are 33 and 75 milliseconds.
  static cushion = 1600;
  static most = 3600;
  ring = new Float32Array(8192);
  written = 0;
  read = 0;
  isWaiting = true;
  /** A break would click, so the level before it dies away while the sound after it comes in. */
  blend = 0;
  level = 0;

  /** @param {Float32Array} samples */
  push(samples) {
    for (const sample of samples) this.ring[this.written++ % this.ring.length] = sample;
    if (this.written - this.read > SampleQueue.most) {
      this.read = this.written - SampleQueue.cushion;
      this.blend = 0;
    }
  }

  /** @param {Float32Array} output */
  fill(output) {
    this.isWaiting &&= this.written - this.read < SampleQueue.cushion;
    for (let index = 0; index < output.length; index++) {
      this.isWaiting ||= this.read === this.written;
      this.blend = this.isWaiting ? 0 : Math.min(1, this.blend + 1 / 128);
      const sample = this.isWaiting ? 0 : (this.ring[this.read++ % this.ring.length] ?? 0);
      this.level = this.blend * sample + (1 - this.blend) * this.level * 0.98;
      output[index] = this.level;
    }
  }
}

/** This runs on the audio thread, where the only other thing that it can see is `SampleQueue`. */
function registerSpeaker() {
  class Speaker extends AudioWorkletProcessor {
    queue = new SampleQueue();

    constructor() {
      super();
      this.port.onmessage = (message) => this.queue.push(message.data);
    }

    /** @type {(inputs: Float32Array[][], outputs: Float32Array[][]) => boolean} */
    process(_, outputs) {
      outputs[0]?.forEach((channel) => this.queue.fill(channel));
      return true;
    }
  }
  registerProcessor("speaker", Speaker);
}

/**
 * @param {AudioContext} context
 * @returns {Promise<(samples: Float32Array) => void>}
 */
async function connectSpeaker(context) {
  try {
    // A page that is opened from a file can load a worklet from `data:`, but not from `blob:`.
    const source = `${SampleQueue}\n(${registerSpeaker})()`;
    await context.audioWorklet.addModule(`data:text/javascript,${encodeURIComponent(source)}`);
    const node = new AudioWorkletNode(context, "speaker", { numberOfInputs: 0, outputChannelCount: [1] });
    node.connect(context.destination);
    return (samples) => node.port.postMessage(samples);
  } catch {
    // There are no worklets over plain HTTP.
    const [queue, node] = [new SampleQueue(), context.createScriptProcessor(512, 0, 1)];
    node.onaudioprocess = (event) => queue.fill(event.outputBuffer.getChannelData(0));
    node.connect(context.destination);
    return (samples) => queue.push(samples);
  }
}

/** @returns {import("./machine.mjs").Surroundings["play"]} */
export function openSpeaker() {
  /** @type {AudioContext | undefined} */
  let context;
  /** @type {((samples: Float32Array) => void) | undefined} */
  let send;
  const wake = () => {
    if (!context) {
      context = new AudioContext({ sampleRate: 48000, latencyHint: "interactive" });
      void connectSpeaker(context).then((connected) => (send = connected));
    }
    // A phone stops the sound for a call or another app, and doesn't start it again.
    if (context.state !== "running") context.resume().catch(() => {});
  };
  for (const gesture of ["keydown", "pointerdown", "pointerup", "touchend", "gamepadconnected"]) {
    addEventListener(gesture, wake, true);
  }
  document.addEventListener("visibilitychange", () => {
    if (document.hidden) context?.suspend().catch(() => {});
    else if (context) wake();
  });
  return (samples, gain) => {
    if (context?.state === "running") send?.(new Float32Array(samples).map((sample) => (sample * gain) / 32768));
  };
}
