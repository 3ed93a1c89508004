import { createWriteStream } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { DragomanError, messageOf } from '../../base/errors.ts';
import { newId } from '../../base/ids.ts';
import { chunksOf } from '../chunks.ts';
import { checkNoPartialImport, FORMAT_VERSION, STORE_METADATA } from '../format.ts';
import type { Store } from '../store.ts';
import { type ArchiveEntry, type ArchiveOptions, type ArchiveTotals, addToTotals } from './entries.ts';

const BYTES_PER_ENTRY = 192 * 1024;
const BYTES_PER_WRITE = 256 * 1024;

/** Writes a snapshot of the store to an archive. `file` is created or replaced atomically, once it is complete. */
export async function exportArchive(
  store: Store,
  file: string,
  { onProgress }: ArchiveOptions = {},
): Promise<ArchiveTotals> {
  await checkNoPartialImport(store);
  const totals = { records: 0, blobs: 0, bytes: 0 };
  async function* lines(): AsyncGenerator<Buffer> {
    for await (const entry of entriesOf(store, totals)) {
      const line = Buffer.from(`${JSON.stringify(entry)}\n`);
      addToTotals(totals, entry, line.length);
      onProgress?.({ phase: 'export', ...totals });
      yield line;
    }
  }
  const partial = `${file}.${newId()}.partial`;
  try {
    // The archive holds password hashes and encrypted secrets.
    const output = createWriteStream(partial, { mode: 0o600, flush: true });
    await pipeline(chunksOf(lines(), BYTES_PER_WRITE), createGzip(), output);
    await rename(partial, file);
    return totals;
  } catch (cause) {
    await rm(partial, { force: true }).catch(() => {});
    if (cause instanceof DragomanError) throw cause;
    throw new DragomanError('unavailable', `Cannot write the archive ${file}: ${messageOf(cause)}`, { cause });
  }
}

async function* entriesOf(store: Store, totals: Readonly<ArchiveTotals>): AsyncGenerator<ArchiveEntry> {
  yield { kind: 'start', product: 'dragoman', format: FORMAT_VERSION };
  for await (const item of store.snapshot()) {
    if (item.kind === 'blob') {
      yield { kind: 'blob', id: item.id };
      for await (const chunk of chunksOf(item.bytes, BYTES_PER_ENTRY)) {
        yield { kind: 'bytes', base64: chunk.toString('base64') };
      }
    } else if (item.collection !== STORE_METADATA.name) yield item;
  }
  yield { kind: 'end', records: totals.records, blobs: totals.blobs };
}
