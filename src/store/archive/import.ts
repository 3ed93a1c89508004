import { DragomanError } from '../../base/errors.ts';
import { FORMAT_ID, FORMAT_VERSION, IMPORT_ID, STORE_METADATA, upgrade } from '../format.ts';
import type { SnapshotItem, Store, Write } from '../store.ts';
import { BatchWriter } from './batch-writer.ts';
import type { ArchiveEntry, ArchiveOptions, ArchiveTotals } from './entries.ts';
import { readArchive } from './read.ts';

/**
 * Imports an archive into an empty store, after verifying the whole file. Until the last write a marker record flags
 * the store as partial: no server starts on it, and another import clears it and starts again.
 */
export async function importArchive(
  store: Store,
  file: string,
  { onProgress }: ArchiveOptions = {},
): Promise<ArchiveTotals> {
  const unfinished = await store.get(STORE_METADATA, IMPORT_ID);
  if (!unfinished) await checkEmpty(store);

  let total = { records: 0, blobs: 0, bytes: 0 };
  let version = FORMAT_VERSION;
  for await (const { entry, totals } of readArchive(file)) {
    if (entry.kind === 'start') version = entry.format;
    total = totals;
    onProgress?.({ phase: 'verify', ...totals });
  }
  async function* entries(): AsyncGenerator<ArchiveEntry> {
    for await (const { entry, totals } of readArchive(file)) {
      onProgress?.({ phase: 'import', ...totals, total });
      yield entry;
    }
  }

  const mark = { collection: STORE_METADATA, id: IMPORT_ID };
  const expect = await store.commit([{ ...mark, op: 'put', data: { version }, expect: unfinished?.revision ?? null }]);
  // Every batch has the marker's revision as a precondition, so this import stops if another takes over.
  const writer = new BatchWriter(store, { ...mark, op: 'check', expect });
  if (unfinished) await clear(store, writer);
  await fill(store, writer, entries());
  const format: Write = { op: 'put', collection: STORE_METADATA, id: FORMAT_ID, data: { version } };
  await store.commit([format, { ...mark, op: 'delete', expect }]);
  await upgrade(store);
  return total;
}

async function* contentOf(store: Store): AsyncGenerator<SnapshotItem> {
  for await (const item of store.snapshot())
    if (item.kind === 'blob' || item.collection !== STORE_METADATA.name) yield item;
}

async function checkEmpty(store: Store): Promise<void> {
  for await (const _ of contentOf(store)) {
    throw new DragomanError(
      'conflict',
      'The store already holds data; import into a new data folder or database, before any server has run on it',
    );
  }
}

async function clear(store: Store, writer: BatchWriter): Promise<void> {
  for await (const item of contentOf(store)) {
    if (item.kind === 'blob') await store.blobs.delete(item.id);
    else await writer.delete(item.collection, item.id);
  }
  await writer.flush();
}

async function fill(store: Store, writer: BatchWriter, entries: AsyncGenerator<ArchiveEntry>): Promise<void> {
  const read = async (): Promise<ArchiveEntry | undefined> => (await entries.next()).value;
  let entry = await read();
  async function* bytes(): AsyncGenerator<Uint8Array> {
    for (entry = await read(); entry?.kind === 'bytes'; entry = await read()) yield Buffer.from(entry.base64, 'base64');
  }
  try {
    while (entry) {
      if (entry.kind === 'blob') await store.blobs.write(entry.id, bytes());
      else {
        if (entry.kind === 'record') await writer.put(entry.collection, entry.id, entry.data);
        entry = await read();
      }
    }
    await writer.flush();
  } finally {
    await entries.return(undefined);
  }
}
