import { setTimeout as sleep } from 'node:timers/promises';

/** Nearest rank. */
export function percentile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1];
}

export async function timed(work) {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

/** The time of `work` for each item, one after another. */
export async function timeEach(items, work, pauseMs = 0) {
  const times = [];
  for (const [index, item] of items.entries()) {
    times.push(await timed(() => work(item, index)));
    if (pauseMs > 0) await sleep(pauseMs);
  }
  return times;
}

const show = (number) =>
  Math.abs(number) >= 100 ? Math.round(number).toLocaleString('en') : Number(number.toPrecision(3));

/** Prints a figure, and where there is one to hold it against, their ratio and whether that meets the goal. */
export function report(what, value, unit, { against, of, atLeast, atMost } = {}) {
  const columns = [what.padEnd(52), `${show(value)} ${unit}`.padEnd(22)];
  if (against !== undefined) {
    const ratio = value / against;
    const isMet = ratio >= (atLeast ?? 0) && ratio <= (atMost ?? Number.POSITIVE_INFINITY);
    const spell = (it) => (it < 0.5 ? `1/${show(1 / it)}` : `${show(it)}×`);
    const goal = atLeast ?? atMost;
    columns.push(
      `${spell(ratio)} of ${of} (${show(against)})`.padEnd(46),
      goal ? `goal ${spell(goal)}: ${isMet ? 'met' : 'MISSED'}` : '',
    );
  }
  console.log(columns.join(' ').trimEnd());
}
