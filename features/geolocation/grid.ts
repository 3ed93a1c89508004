/** The spatial index: nested grids of latitude and longitude, whose cells are named `level/column/row`. */
import { type Box, type Point, splitAtDateLine } from './sphere.ts';

/** Finest first. Level n divides 360° into 2^n parts: level 16 has cells of about 600 metres, and level 0 has one. */
const LEVELS = [16, 13, 10, 7, 4, 0];
const MAX_CELLS = 128;

/** A run of adjacent columns or rows. */
type CellRange = { first: number; count: number };

/** The cells that a point is in, one for each level. */
export function cellsOf({ lat, long }: Point): string[] {
  return LEVELS.flatMap((level) => cellsIn({ west: long, east: long, south: lat, north: lat }, level));
}

/** The cells that cover a box, at the finest level that needs no more than `MAX_CELLS` of them. */
export function coverOf(box: Box): string[] {
  const boxes = splitAtDateLine(box);
  const countAt = (level: number): number =>
    boxes.map((it) => rangesOf(it, level)).reduce((sum, [columns, rows]) => sum + columns.count * rows.count, 0);
  const level = LEVELS.find((it) => countAt(it) <= MAX_CELLS) ?? 0;
  return [...new Set(boxes.flatMap((it) => cellsIn(it, level)))];
}

function cellsIn(box: Box, level: number): string[] {
  const [columns, rows] = rangesOf(box, level);
  const each = ({ first, count }: CellRange): number[] => Array.from({ length: count }, (_, index) => first + index);
  return each(columns).flatMap((column) => each(rows).map((row) => `${level}/${column}/${row}`));
}

function rangesOf({ west, east, south, north }: Box, level: number): [columns: CellRange, rows: CellRange] {
  const parts = 2 ** level;
  const partOf = (degrees: number): number => Math.min(Math.floor((degrees / 360) * parts), parts - 1);
  const span = (from: number, to: number): CellRange => ({ first: partOf(from), count: partOf(to) - partOf(from) + 1 });
  return [span(west + 180, east + 180), span(south + 90, north + 90)];
}
