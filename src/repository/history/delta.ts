/** A text described by the parts that it shares with another, its base. Finding them takes linear time. */

/** Each piece is new text, or the start and length of a part of the base. */
export type Delta = (string | [start: number, length: number])[];

/** The base is indexed in blocks of this length. A shared part is found by one of the blocks in it. */
const BLOCK = 32;
/** A save waits for its delta, so the work on a long text is bounded: its blocks are spread out, and the search ends early. */
const MAX_BLOCKS = 8192;
const MAX_STEPS = 200_000;
const MULTIPLIER = 0x01000193;
/** The weight of a block's first character in its rolling hash. */
const FIRST_WEIGHT = Array.from({ length: BLOCK - 1 }).reduce((weight: number) => Math.imul(weight, MULTIPLIER), 1);
/** Comparing this many characters at once is far faster than a loop over them. */
const STRIDE = 256;

export function applyDelta(base: string, delta: Delta): string {
  return delta.map((piece) => (typeof piece === 'string' ? piece : base.slice(piece[0], piece[0] + piece[1]))).join('');
}

export function createDelta(base: string, text: string): Delta {
  const head = sharedAfter(base, 0, text, 0, text.length);
  const tail = sharedBefore(base, base.length, text, text.length, Math.min(base.length, text.length) - head);
  const end = text.length - tail;
  const findBlock = indexBlocks(base, head, base.length - tail);
  const delta: Delta = head > 0 ? [[0, head]] : [];
  let done = head;
  let hash = hashAt(text, head);
  for (let at = head, steps = 0; at + BLOCK <= end && steps < MAX_STEPS; steps++) {
    const from = findBlock(hash);
    if (from < 0 || !base.startsWith(text.slice(at, at + BLOCK), from)) {
      hash =
        (Math.imul(hash - Math.imul(text.charCodeAt(at), FIRST_WEIGHT), MULTIPLIER) + text.charCodeAt(at + BLOCK)) | 0;
      at++;
      continue;
    }
    const before = sharedBefore(base, from, text, at, at - done);
    const after = sharedAfter(base, from, text, at, end - at);
    if (at - before > done) delta.push(text.slice(done, at - before));
    delta.push([from - before, before + after]);
    done = at += after;
    steps += BLOCK;
    hash = hashAt(text, at);
  }
  if (end > done) delta.push(text.slice(done, end));
  if (tail > 0) delta.push([base.length - tail, tail]);
  return delta;
}

/** Hashes the blocks between two positions. The result gives the start of a block that has a hash, or -1. */
function indexBlocks(base: string, start: number, end: number): (hash: number) => number {
  const spacing = Math.max(BLOCK, Math.ceil((end - start) / MAX_BLOCKS));
  const bits = 2 + Math.ceil(Math.log2(1 + (end - start) / spacing));
  const [starts, hashes] = [new Int32Array(2 ** bits).fill(-1), new Int32Array(2 ** bits)];
  const slotOf = (hash: number): number => Math.imul(hash, 0x9e3779b1) >>> (32 - bits);
  for (let at = start; at + BLOCK <= end; at += spacing) {
    const hash = hashAt(base, at);
    if (starts[slotOf(hash)] !== -1) continue;
    starts[slotOf(hash)] = at;
    hashes[slotOf(hash)] = hash;
  }
  return (hash) => (hashes[slotOf(hash)] === hash ? (starts[slotOf(hash)] ?? -1) : -1);
}

function hashAt(text: string, start: number): number {
  let hash = 0;
  for (let at = start; at < start + BLOCK; at++) hash = (Math.imul(hash, MULTIPLIER) + text.charCodeAt(at)) | 0;
  return hash;
}

/** How many characters, up to `most`, are equal from position `i` of `a` and `j` of `b` onwards. */
function sharedAfter(a: string, i: number, b: string, j: number, most: number): number {
  let n = 0;
  while (n + STRIDE <= most && a.slice(i + n, i + n + STRIDE) === b.slice(j + n, j + n + STRIDE)) n += STRIDE;
  while (n < most && a.charCodeAt(i + n) === b.charCodeAt(j + n)) n++;
  return n;
}

/** Like `sharedAfter`, for the characters before those positions. */
function sharedBefore(a: string, i: number, b: string, j: number, most: number): number {
  const limit = Math.min(most, i, j);
  let n = 0;
  while (n + STRIDE <= limit && a.slice(i - n - STRIDE, i - n) === b.slice(j - n - STRIDE, j - n)) n += STRIDE;
  while (n < limit && a.charCodeAt(i - n - 1) === b.charCodeAt(j - n - 1)) n++;
  return n;
}
