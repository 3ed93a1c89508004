import { isObject, type JsonValue } from '../../shared/json.ts';
import { isCollectionName } from '../writes.ts';

/** How much has been written or read so far. `bytes` counts the archive before compression. */
export type ArchiveTotals = { records: number; blobs: number; bytes: number };

export interface ArchiveOptions {
  /** Called often. `total` is known once an import has verified its archive. */
  onProgress?: (progress: ArchiveTotals & { phase: 'export' | 'verify' | 'import'; total?: ArchiveTotals }) => void;
}

/**
 * An archive is gzipped JSON, one entry a line: `start`, then the records, then each `blob` followed by its `bytes` in
 * base64, then `end`.
 */
export type ArchiveEntry =
  | { kind: 'start'; product: 'dragoman'; format: number }
  | { kind: 'record'; collection: string; id: string; data: unknown }
  | { kind: 'blob'; id: string }
  | { kind: 'bytes'; base64: string }
  | { kind: 'end'; records: number; blobs: number };

const MAY_FOLLOW: Record<ArchiveEntry['kind'], (ArchiveEntry['kind'] | undefined)[]> = {
  start: [undefined],
  record: ['start', 'record'],
  blob: ['start', 'record', 'blob', 'bytes'],
  bytes: ['blob', 'bytes'],
  end: ['start', 'record', 'blob', 'bytes'],
};

/** Parses one line. Returns undefined if it is not a valid entry, or may not follow an entry of kind `previous`. */
export function parseEntry(line: string, previous: ArchiveEntry['kind'] | undefined): ArchiveEntry | undefined {
  try {
    const entry = JSON.parse(line);
    return isEntry(entry) && MAY_FOLLOW[entry.kind].includes(previous) ? entry : undefined;
  } catch {
    return undefined;
  }
}

/** Adds an entry, whose line has `bytes` bytes, to the totals. */
export function addToTotals(totals: ArchiveTotals, entry: ArchiveEntry, bytes: number): void {
  totals.bytes += bytes;
  if (entry.kind === 'record') totals.records++;
  if (entry.kind === 'blob') totals.blobs++;
}

function isEntry(entry: unknown): entry is ArchiveEntry {
  if (!isObject(entry)) return false;
  const isText = (value: JsonValue | undefined): value is string => typeof value === 'string';
  switch (entry.kind) {
    case 'start':
      return entry.product === 'dragoman' && Number.isInteger(entry.format) && Number(entry.format) > 0;
    case 'record':
      return isText(entry.collection) && isCollectionName(entry.collection) && isText(entry.id) && 'data' in entry;
    case 'blob':
      return isText(entry.id);
    case 'bytes':
      return isText(entry.base64);
    default:
      return entry.kind === 'end';
  }
}
