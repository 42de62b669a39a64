// Unpacks the `.lzma` files of `xz`. They are a fifth smaller than gzip, which is the best that browsers have.
//
// The stream is bytes and copies of earlier bytes. Each bit of it is range coded, with a chance that is learnt
// from the earlier bits in the same context. A number is a walk down a tree of such chances.

const HEADER_BYTES = 13;
const CERTAIN = 1 << 11;
const LONGEST_COPY = 273;
/** A byte's context is this many of the highest bits of the one before. */
const CONTEXT_BITS = 3;
/** The state tells what the last few items were. Below this, the last was a byte. */
const AFTER_COPY = 7;

// Where each table of chances starts. The first six have a chance for each of the 12 states.
const IS_COPY = 0;
const IS_REPEAT = 12;
const IS_NOT_LATEST = 24;
const IS_LONG = 36;
const IS_NOT_SECOND = 48;
const IS_NOT_THIRD = 60;
const LENGTHS = 72;
const REPEAT_LENGTHS = LENGTHS + 274;
const SLOTS = REPEAT_LENGTHS + 274;
const NEAR_DISTANCES = SLOTS + 4 * 64;
const LOWEST_BITS = NEAR_DISTANCES + 128;
const BYTES = LOWEST_BITS + 16;

// The first frame waits for this code, and browsers are quickest with typed arrays that are constants.
const chances = new Uint16Array(BYTES + (0x300 << CONTEXT_BITS));
/** The range and the code, which are unsigned but kept as signed, and the count of bytes read. */
const coder = new Int32Array(3);
const [RANGE, CODE, READ] = [0, 1, 2];
/** @type {Uint8Array} */
let input = new Uint8Array();

/**
 * Reads `count` bits, highest first, down the tree whose root is the chance after `table`.
 * `node` is a 1 followed by any bits that are known already, and the result is that with the new ones.
 * @type {(table: number, count: number, node: number) => number}
 */
function walk(table, count, node) {
  let range = coder[RANGE] ?? 0;
  let code = coder[CODE] ?? 0;
  for (; count > 0; count--) {
    const chance = chances[table + node] ?? 0;
    const bound = Math.imul(range >>> 11, chance);
    // All ones if the bit is 1, which is when this subtraction doesn't borrow. A branch would often be mispredicted.
    const rest = (code - bound) | 0;
    const isOne = ((code & ~bound) | (~(code ^ bound) & ~rest)) >> 31;
    chances[table + node] = chance + (((CERTAIN - chance) >> 5) & ~isOne) - ((chance >> 5) & isOne);
    range = (bound & ~isOne) | ((range - bound) & isOne);
    code = (code - (bound & isOne)) | 0;
    node = 2 * node - isOne;
    if (range >>> 24 === 0) {
      range <<= 8;
      code = (code << 8) | nextByte();
    }
  }
  coder[RANGE] = range;
  coder[CODE] = code;
  return node;
}

function nextByte() {
  const read = coder[READ] ?? 0;
  coder[READ] = read + 1;
  return input[read] ?? 0;
}

/**
 * Reads bits that are as likely to be 0 as 1.
 * @param {number} count
 */
function evenBits(count) {
  let range = coder[RANGE] ?? 0;
  let code = coder[CODE] ?? 0;
  let number = 0;
  for (; count > 0; count--) {
    range >>>= 1;
    const isOne = ~((code - range) >> 31);
    code = (code - (range & isOne)) | 0;
    number = 2 * number - isOne;
    if (range >>> 24 === 0) {
      range <<= 8;
      code = (code << 8) | nextByte();
    }
  }
  coder[RANGE] = range;
  coder[CODE] = code;
  return number;
}

/** @param {number} chance */
function readBit(chance) {
  return walk(chance - 1, 1, 1) & 1;
}

/** @type {(table: number, count: number) => number} */
function readNumber(table, count) {
  return walk(table, count, 1) - (1 << count);
}

/** @type {(table: number, count: number) => number} */
function readNumberFromLowest(table, count) {
  const backwards = walk(table, count, 1);
  let number = 0;
  for (let bit = 0; bit < count; bit++) number = (number << 1) | ((backwards >> bit) & 1);
  return number;
}

/**
 * Reads the byte after a copy. For as long as its bits are those of the byte that the copy would have gone on to,
 * they have chances of their own.
 * @type {(table: number, foretold: number) => number}
 */
function readByteLike(table, foretold) {
  let node = 1;
  for (let left = 7; left >= 0; left--) {
    const bit = (foretold >> left) & 1;
    node = walk(table + ((1 + bit) << 8), 1, node);
    if ((node & 1) !== bit) return walk(table, left, node);
  }
  return node;
}

/** @param {number} table */
function readLength(table) {
  if (!readBit(table)) return 2 + readNumber(table + 2, 3);
  if (!readBit(table + 1)) return 10 + readNumber(table + 10, 3);
  return 18 + readNumber(table + 18, 8);
}

/**
 * How many bytes lie between a copy and its source. It is -1 at the end of the stream.
 * @param {number} length
 */
function readDistance(length) {
  const slot = readNumber(SLOTS + 64 * Math.min(length - 2, 3), 6);
  if (slot < 4) return slot;
  const count = (slot >> 1) - 1;
  const least = (2 | (slot & 1)) << count;
  if (slot < 14) return least + readNumberFromLowest(NEAR_DISTANCES + least - slot, count);
  return least | (evenBits(count - 4) << 4) | readNumberFromLowest(LOWEST_BITS, 4);
}

/**
 * @param {Uint8Array} packed Made with `lc=3,lp=0,pb=0`.
 * @returns {Uint8Array<ArrayBuffer>}
 */
export function unpack(packed) {
  input = packed;
  chances.fill(CERTAIN / 2);
  coder.set([-1, 0, HEADER_BYTES + 1]);
  for (let byte = 0; byte < 4; byte++) coder[CODE] = ((coder[CODE] ?? 0) << 8) | nextByte();
  let output = new Uint8Array(4 * packed.length + LONGEST_COPY);
  let [at, state] = [0, 0];
  // The last four distances.
  let [latest, second, third, fourth] = [0, 0, 0, 0];

  while (packed[0] === CONTEXT_BITS && (coder[READ] ?? 0) <= packed.length) {
    if (at + LONGEST_COPY > output.length) {
      const filled = output;
      output = new Uint8Array(2 * filled.length);
      output.set(filled);
    }
    if (!readBit(IS_COPY + state)) {
      const table = BYTES + 0x300 * (at > 0 ? (output[at - 1] ?? 0) >> (8 - CONTEXT_BITS) : 0);
      output[at] = state < AFTER_COPY ? walk(table, 8, 1) : readByteLike(table, output[at - latest - 1] ?? 0);
      at++;
      state = state < 4 ? 0 : state < 10 ? state - 3 : state - 6;
      continue;
    }

    let length = 1;
    if (!readBit(IS_REPEAT + state)) {
      length = readLength(LENGTHS);
      fourth = third;
      third = second;
      second = latest;
      latest = readDistance(length);
      if (latest === -1 && (coder[READ] ?? 0) <= packed.length) return output.subarray(0, at);
      state = state < AFTER_COPY ? 7 : 10;
    } else {
      const isLatest = !readBit(IS_NOT_LATEST + state);
      if (!isLatest) {
        let chosen = second;
        if (readBit(IS_NOT_SECOND + state)) {
          const isThird = !readBit(IS_NOT_THIRD + state);
          chosen = isThird ? third : fourth;
          if (!isThird) fourth = third;
          third = second;
        }
        second = latest;
        latest = chosen;
      }
      const isLong = !isLatest || readBit(IS_LONG + state);
      if (isLong) length = readLength(REPEAT_LENGTHS);
      state = state >= AFTER_COPY ? 11 : isLong ? 8 : 9;
    }
    if (latest < 0 || latest >= at) break;
    for (const end = at + length; at < end; at++) output[at] = output[at - latest - 1] ?? 0;
  }
  throw new Error("Its console is damaged");
}
