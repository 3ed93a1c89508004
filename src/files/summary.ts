import { groupBy } from './group-by.ts';
import type { KeyLocation, RunReport } from './report.ts';
import type { RunOptions } from './run.ts';

const KEYS_SHOWN = 20;
const KEY_LENGTH = 60;

/** Formats a report for the terminal: `lines` say what happened, and `faults` what failed. */
export function formatReport(
  report: RunReport,
  mode: RunOptions['mode'] = 'write',
): { lines: string[]; faults: string[] } {
  const { written, deleted, missing, outdated, stale, obsolete, extra, failed } = report;
  const isDone = mode === 'write';
  const lines = [
    ...written.map((path) => `wrote ${path}`),
    ...deleted.map((path) => `deleted ${path}`),
    ...(isDone ? [] : [...list('missing', missing), ...list('stale (source changed)', outdated)]),
    ...list(
      isDone ? 'removed' : 'no longer in the source',
      obsolete.filter(({ file }) => !isDone || written.includes(file)),
    ),
    ...list(
      'not in the source (kept; --prune removes)',
      extra.filter(({ file }) => !isDone || written.includes(file)),
    ),
    ...list('stale (hand edit kept)', stale),
    ...(stale.length > 0
      ? ['Edit each stale translation, delete it to have it translated, or confirm all with --accept.']
      : []),
    conclude(report, mode),
  ];
  const faults = [...groupBy(failed, ({ message }) => [message])].flatMap(([message, places]) => [
    message,
    ...list('  failed', places),
  ]);
  return { lines, faults };
}

function conclude(report: RunReport, mode: RunOptions['mode']): string {
  const { translated, adopted, missing, outdated, stale, obsolete, failed, characters, cost, currency = '' } = report;
  const amount =
    cost === null
      ? 'cost unknown (give the service a "price")'
      : `cost ${cost.toFixed(cost > 0 && cost < 0.01 ? 6 : 2)} ${currency}`.trim();
  if (mode === 'dry-run') return `Would send ${characters} characters, estimated ${amount}.`;
  if (mode === 'check') {
    if (report.ok) return 'Everything is up to date.';
    return `${missing.length} missing, ${outdated.length + stale.length} stale, ${obsolete.length} no longer in the source.`;
  }
  const counts = Object.entries({ translated, adopted, stale: stale.length, failed: failed.length }).filter(
    ([, count]) => count > 0,
  );
  if (counts.length === 0) return 'Everything is up to date.';
  const sent = characters > 0 ? `; ${characters} characters sent${cost ? `, ${amount}` : ''}` : '';
  return `${counts.map(([what, count]) => `${count} ${what}`).join(', ')}${sent}.`;
}

/** Lists keys on one line per file. */
function list(label: string, places: readonly KeyLocation[]): string[] {
  return [...groupBy(places, ({ file }) => [file])].map(([file, inFile]) => {
    const keys = inFile
      .filter(({ key }) => key !== '')
      .map(({ key }) => JSON.stringify(key.length > KEY_LENGTH ? `${key.slice(0, KEY_LENGTH)}…` : key));
    const more = keys.length > KEYS_SHOWN ? ` and ${keys.length - KEYS_SHOWN} more` : '';
    return `${label}: ${file} ${keys.slice(0, KEYS_SHOWN).join(', ')}${more}`.trimEnd();
  });
}
