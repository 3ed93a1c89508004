const BAR_WIDTH = 24;
const FRAME_MS = 80;
const LINE_MS = 5000;
const CLEAR_LINE = '\r\x1b[2K';

export interface Progress {
  /** Omit `total` to keep the previous one. Until a total is known, only the count is shown. */
  update(done: number, total?: number): void;
  /** Call it before printing anything else, also after a failure. Later calls do nothing. */
  finish(): void;
}

type ProgressStream = Pick<NodeJS.WriteStream, 'write'> & Partial<Pick<NodeJS.WriteStream, 'isTTY' | 'columns'>>;

/**
 * Shows the progress of a long command. A terminal gets a bar, which is erased at the end. Any other output gets a
 * plain line at the start, every few seconds and at the end. Nothing is shown before the first update.
 */
export function startProgress(label: string, output: ProgressStream = process.stderr): Progress {
  const terminal = output.isTTY === true && process.env.TERM !== 'dumb';
  let done = 0;
  let total: number | undefined;
  let shown: { count: string; at: number } | undefined;
  let finished = false;

  const count = (): string => (total === undefined ? `${done}` : `${done}/${total}`);

  function show(): void {
    shown = { count: count(), at: Date.now() };
    if (!terminal) {
      output.write(`${label}: ${count()}\n`);
      return;
    }
    const line = total ? `${label} ${bar(done / total)} ${count()}` : `${label} ${count()}`;
    // A line that wraps could not be cleared.
    output.write(CLEAR_LINE + line.slice(0, (output.columns || 80) - 1));
  }

  return {
    update(newDone: number, newTotal?: number): void {
      if (finished) return;
      done = newDone;
      total = newTotal ?? total;
      if (!shown || Date.now() - shown.at >= (terminal ? FRAME_MS : LINE_MS)) show();
    },
    finish(): void {
      if (finished) return;
      finished = true;
      if (!shown) return;
      if (terminal) output.write(CLEAR_LINE);
      else if (shown.count !== count()) show();
    },
  };
}

function bar(share: number): string {
  const filled = Math.round(Math.min(share, 1) * BAR_WIDTH);
  return '█'.repeat(filled) + '░'.repeat(BAR_WIDTH - filled);
}
