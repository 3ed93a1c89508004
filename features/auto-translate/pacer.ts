import { setImmediate as nextTurn } from 'node:timers/promises';

/** How long a loop may keep the event loop before requests get a turn. */
const SLICE_MS = 2;

/** The embedded store answers without leaving the event loop, so a long loop has to leave it by itself. */
export function pacer(): () => Promise<void> {
  let sliceEnd = performance.now() + SLICE_MS;
  return async () => {
    if (performance.now() < sliceEnd) return;
    await nextTurn();
    sliceEnd = performance.now() + SLICE_MS;
  };
}
