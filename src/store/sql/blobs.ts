import { Readable } from 'node:stream';
import { DragomanError } from '../../base/errors.ts';
import { newId } from '../../base/ids.ts';
import { chunksOf } from '../chunks.ts';
import { escapeText, unescapeText } from '../query/text.ts';
import type { Blobs, SnapshotItem } from '../store.ts';
import { type Sql, sql, value } from './sql.ts';

const CHUNK_BYTES = 512 * 1024;
const ABANDONED_AFTER_MS = 24 * 60 * 60 * 1000;
const UPLOADS_PER_READ = 500;

type Upload = { upload: string; id: string; chunks: number };

/**
 * Reads the two tables that hold blobs: `uploads (upload, started, id, chunks)`, and `chunks (upload, position, bytes)`,
 * whose rows are deleted with their upload.
 */
export interface BlobReader {
  readonly uploads: string;
  readonly chunks: string;
  select<Row>(statement: Sql): Row[] | Promise<Row[]>;
}

/** Runs statements in one durable transaction. */
type WriteStatements = (...statements: Sql[]) => Promise<void>;

/**
 * Blobs in the same database as the records, so that one snapshot covers both. Each chunk of an upload is committed
 * separately. Setting `id` at the end makes the blob visible atomically.
 */
export class SqlBlobs implements Blobs {
  readonly #reader: BlobReader;
  readonly #write: WriteStatements;

  constructor(reader: BlobReader, write: WriteStatements) {
    this.#reader = reader;
    this.#write = write;
  }

  async write(id: string, source: AsyncIterable<Uint8Array>): Promise<{ length: number }> {
    const { uploads, chunks } = this.#reader;
    const upload = value(newId());
    await this.#write(
      sql`DELETE FROM ${uploads} WHERE id IS NULL AND started < ${value(Date.now() - ABANDONED_AFTER_MS)}`,
      sql`INSERT INTO ${uploads} (upload, started) VALUES (${upload}, ${value(Date.now())})`,
    );
    try {
      let [length, count] = [0, 0];
      for await (const chunk of chunksOf(source, CHUNK_BYTES)) {
        await this.#write(sql`INSERT INTO ${chunks} VALUES (${upload}, ${value(count++)}, ${value(chunk)})`);
        length += chunk.length;
      }
      await this.#write(
        this.#deletion(id),
        sql`UPDATE ${uploads} SET id = ${value(escapeText(id))}, chunks = ${value(count)} WHERE upload = ${upload}`,
      );
      return { length };
    } catch (error) {
      // If this fails too, a later upload removes the chunks as abandoned.
      await this.#write(sql`DELETE FROM ${uploads} WHERE upload = ${upload} AND id IS NULL`).catch(() => {});
      throw error;
    }
  }

  async read(id: string): Promise<Readable | undefined> {
    const reader = this.#reader;
    const [upload] = await reader.select<Upload>(
      sql`SELECT * FROM ${reader.uploads} WHERE id = ${value(escapeText(id))}`,
    );
    return upload && Readable.from(bytesOf(reader, upload), { objectMode: false });
  }

  delete(id: string): Promise<void> {
    return this.#write(this.#deletion(id));
  }

  #deletion(id: string): Sql {
    return sql`DELETE FROM ${this.#reader.uploads} WHERE id = ${value(escapeText(id))}`;
  }
}

/** Every blob, for a reader that is on a snapshot. */
export async function* allBlobs(snapshot: BlobReader): AsyncGenerator<SnapshotItem> {
  for (let after: string | undefined = ''; after !== undefined; ) {
    const page: Upload[] = await snapshot.select<Upload>(sql`SELECT * FROM ${snapshot.uploads}
      WHERE id IS NOT NULL AND upload > ${value(after)} ORDER BY upload LIMIT ${String(UPLOADS_PER_READ)}`);
    for (const upload of page) yield { kind: 'blob', id: unescapeText(upload.id), bytes: bytesOf(snapshot, upload) };
    after = page[UPLOADS_PER_READ - 1]?.upload;
  }
}

async function* bytesOf(reader: BlobReader, { upload, chunks }: Upload): AsyncGenerator<Uint8Array> {
  for (let position = 0; position < chunks; position++) {
    const [chunk] = await reader.select<{ bytes: Uint8Array }>(
      sql`SELECT bytes FROM ${reader.chunks} WHERE upload = ${value(upload)} AND position = ${value(position)}`,
    );
    if (!chunk) throw new DragomanError('not-found', 'The file was deleted while it was being read');
    yield chunk.bytes;
  }
}
