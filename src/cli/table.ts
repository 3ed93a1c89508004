type Cell = string | number;

/** Lays out rows in aligned columns under their headings. Columns of numbers are right-aligned. */
export function formatTable(headings: readonly string[], rows: Cell[][]): string {
  const lines = [headings, ...rows].map((row) => row.map((cell) => cell.toLocaleString('en')));
  const widths = headings.map((_, at) => lines.reduce((most, line) => Math.max(most, line[at]?.length ?? 0), 0));
  const pad = (text: string, at: number): string =>
    typeof rows[0]?.[at] === 'number' ? text.padStart(widths[at] ?? 0) : text.padEnd(widths[at] ?? 0);
  return lines.map((line) => line.map(pad).join('  ').trimEnd()).join('\n');
}
