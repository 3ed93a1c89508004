import { DragomanError } from '../../base/errors.ts';
import { ABOUT, FORMAT_ID, FORMAT_VERSION, IMPORT_ID, upgrade } from '../format.ts';
import type { Item, Store, Write } from '../store.ts';
import { BatchWriter } from './batch-writer.ts';
import type { ArchiveOptions, Entry, Totals } from './entries.ts';
import { readArchive } from './read.ts';

/**
 * Fills an empty store from an archive, which is first read through to its end. Until the last write the store is
 * marked as partial: no server starts on it, and another import starts afresh.
 */
export async function importArchive(store: Store, file: string, { onProgress }: ArchiveOptions = {}): Promise<Totals> {
  const unfinished = await store.get(ABOUT, IMPORT_ID);
  if (!unfinished) await checkEmpty(store);

  let total = { records: 0, blobs: 0, bytes: 0 };
  let version = FORMAT_VERSION;
  for await (const { entry, totals } of readArchive(file)) {
    if (entry.kind === 'start') version = entry.format;
    total = totals;
    onProgress?.({ phase: 'verify', ...totals });
  }
  async function* entries(): AsyncGenerator<Entry> {
    for await (const { entry, totals } of readArchive(file)) {
      onProgress?.({ phase: 'import', ...totals, total });
      yield entry;
    }
  }

  const mark = { collection: ABOUT, id: IMPORT_ID };
  const expect = await store.commit([{ ...mark, op: 'put', data: { version }, expect: unfinished?.revision ?? null }]);
  // Every batch depends on the mark, so an import that another has taken over stops.
  const writer = new BatchWriter(store, { ...mark, op: 'check', expect });
  if (unfinished) await clear(store, writer);
  await fill(store, writer, entries());
  const format: Write = { op: 'put', collection: ABOUT, id: FORMAT_ID, data: { version } };
  await store.commit([format, { ...mark, op: 'delete', expect }]);
  await upgrade(store);
  return total;
}

async function* contentOf(store: Store): AsyncGenerator<Item> {
  for await (const item of store.snapshot()) if (item.kind === 'blob' || item.collection !== ABOUT.name) yield item;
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

async function fill(store: Store, writer: BatchWriter, entries: AsyncGenerator<Entry>): Promise<void> {
  const read = async (): Promise<Entry | undefined> => (await entries.next()).value;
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
