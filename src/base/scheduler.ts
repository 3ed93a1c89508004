/**
 * A cooperative scheduler that keeps requests fast while long work shares their thread. Long work awaits
 * `yieldToRequests` between its steps. The scheduler resumes those steps for about a millisecond in each turn of the
 * event loop, and holds them back while a request runs under `withRequestPriority`.
 */

/** How long paused work is resumed for in one turn of the event loop, before I/O is handled again. */
const SLICE_MS = 1;
/** The longest that requests can hold paused work back at a time, so that a steady stream of them cannot starve it. */
const MAX_HOLD_MS = 10;
/** In characters or bytes. Processing less than this takes about a millisecond at most, and needs no pause. */
const LARGE_SIZE = 100_000;

/** The functions that resume paused work, in order of arrival. */
const waiting = { normal: new Set<() => void>(), background: new Set<() => void>() };
/** One entry for each request that has priority now. */
const priorityRequests = new Set<() => void>();
let isRunning = false;
let endHold: (() => void) | undefined;

/**
 * Pauses long work so that pending requests are handled first. Await it before each step of a few milliseconds. Paused
 * work resumes in order of arrival, `background` work after all other.
 */
export function yieldToRequests({ background = false } = {}): Promise<void> {
  return new Promise((resume) => {
    waiting[background ? 'background' : 'normal'].add(resume);
    if (!isRunning) void runSlices();
  });
}

/**
 * Runs `work`, which a client is waiting for, ahead of all that is paused in `yieldToRequests`. The priority lasts for
 * at most 10 ms, so a slow request such as an upload does not stall background work.
 */
export function withRequestPriority<T>(work: () => Promise<T>): Promise<T> {
  const release = (): void => {
    clearTimeout(timer);
    if (priorityRequests.delete(release) && priorityRequests.size === 0) endHold?.();
  };
  const timer = setTimeout(release, MAX_HOLD_MS);
  priorityRequests.add(release);
  return work().finally(release);
}

/**
 * Lets other requests be handled if `size` (in characters or bytes) is large. Await it between the steps of a request.
 * Unlike `yieldToRequests`, it does not queue behind other paused work.
 */
export async function pauseIfLarge(size: number): Promise<void> {
  if (size < LARGE_SIZE) return;
  // One `setImmediate` can fire before the event loop polls for I/O again. Two guarantee a poll in between.
  await new Promise(setImmediate);
  await new Promise(setImmediate);
}

async function runSlices(): Promise<void> {
  isRunning = true;
  while (waiting.normal.size + waiting.background.size > 0) {
    await new Promise(setImmediate);
    if (priorityRequests.size > 0) await waitForRequests();
    const sliceEnd = performance.now() + SLICE_MS;
    do {
      const queue = waiting.normal.size > 0 ? waiting.normal : waiting.background;
      const [resume] = queue;
      if (!resume) break;
      queue.delete(resume);
      resume();
      // A tick queued from a promise callback fires once no microtask is left, so this waits for the resumed step.
      await new Promise((resolve) => process.nextTick(resolve));
    } while (performance.now() < sliceEnd);
  }
  isRunning = false;
}

/** Waits until no request has priority, or for `MAX_HOLD_MS`. */
async function waitForRequests(): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  await new Promise<void>((resolve) => {
    endHold = resolve;
    timer = setTimeout(resolve, MAX_HOLD_MS);
  });
  clearTimeout(timer);
  // Let the request's reply be sent before work resumes.
  await new Promise(setImmediate);
}
