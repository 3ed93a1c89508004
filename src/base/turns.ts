/** Shares the event loop between requests and the work that nobody is waiting for. */

/** Work is resumed for so long in each turn of the event loop, and then requests are read. */
const SLICE_MS = 1;
/** Callers hold work up for so long at a time, so that a stream of them cannot stop it. */
const LONGEST_HOLD_MS = 10;
/** Of characters or bytes. A step over fewer takes about a millisecond. */
const LARGE = 100_000;

const waiting = { usual: new Set<() => void>(), background: new Set<() => void>() };
const callers = new Set<() => void>();
let isRunning = false;
let endHold: (() => void) | undefined;

/** Await it before each piece of long work. Pieces go on in order of arrival, `background` ones after all others. */
export function giveWay({ background = false } = {}): Promise<void> {
  return new Promise((resume) => {
    waiting[background ? 'background' : 'usual'].add(resume);
    if (!isRunning) void runSlices();
  });
}

/** For work that a caller is waiting for. What gives way stays there until it ends, unless it is slow, as an upload is. */
export function withRightOfWay<T>(work: () => Promise<T>): Promise<T> {
  const leave = (): void => {
    clearTimeout(timer);
    if (callers.delete(leave) && callers.size === 0) endHold?.();
  };
  const timer = setTimeout(leave, LONGEST_HOLD_MS);
  callers.add(leave);
  return work().finally(leave);
}

/** For work that a caller is waiting for: between its steps over something of this size, other requests are read. */
export async function pauseIfLarge(size: number): Promise<void> {
  if (size < LARGE) return;
  // The first can still fall into this turn of the event loop.
  await new Promise(setImmediate);
  await new Promise(setImmediate);
}

async function runSlices(): Promise<void> {
  isRunning = true;
  while (waiting.usual.size + waiting.background.size > 0) {
    await new Promise(setImmediate);
    if (callers.size > 0) await hold();
    const sliceEnd = performance.now() + SLICE_MS;
    do {
      const queue = waiting.usual.size > 0 ? waiting.usual : waiting.background;
      const [resume] = queue;
      if (!resume) break;
      queue.delete(resume);
      resume();
      // A tick that a promise asks for comes once all promises have run on: here, to the end of the piece.
      await new Promise((resolve) => process.nextTick(resolve));
    } while (performance.now() < sliceEnd);
  }
  isRunning = false;
}

async function hold(): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  await new Promise<void>((resolve) => {
    endHold = resolve;
    timer = setTimeout(resolve, LONGEST_HOLD_MS);
  });
  clearTimeout(timer);
  // The caller's reply goes out first.
  await new Promise(setImmediate);
}
