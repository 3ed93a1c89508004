import { Readable } from 'node:stream';
import { DragomanError } from '../../base/errors.ts';
import { newId } from '../../base/ids.ts';
import { chunksOf } from '../chunks.ts';
import { escapeText, unescapeText } from '../query/text.ts';
import type { Blobs, SnapshotItem } from '../store.ts';
import type { Connection, SqlValue } from './connection.ts';

/** Each chunk of an upload is committed separately. Setting `id` at the end makes the blob visible atomically. */
export const BLOB_SCHEMA = `
  CREATE TABLE IF NOT EXISTS uploads (upload TEXT PRIMARY KEY, started INTEGER NOT NULL, id TEXT UNIQUE, chunks INTEGER);
  CREATE TABLE IF NOT EXISTS chunks (
    upload TEXT NOT NULL REFERENCES uploads ON DELETE CASCADE, position INTEGER NOT NULL, bytes BLOB NOT NULL,
    PRIMARY KEY (upload, position)
  )`;

const CHUNK_BYTES = 512 * 1024;
const ABANDONED_AFTER_MS = 24 * 60 * 60 * 1000;

type Upload = { upload: string; id: string; chunks: number };

/** Blobs live in the database file, so that one snapshot covers them and the records. */
export class SqliteBlobs implements Blobs {
  readonly #connection: Connection;

  constructor(connection: Connection) {
    this.#connection = connection;
  }

  async write(id: string, source: AsyncIterable<Uint8Array>): Promise<{ length: number }> {
    const connection = this.#connection;
    const upload = newId();
    await connection.queueWrite(() => {
      connection.run('DELETE FROM uploads WHERE id IS NULL AND started < ?', Date.now() - ABANDONED_AFTER_MS);
      connection.run('INSERT INTO uploads (upload, started) VALUES (?, ?)', upload, Date.now());
    });
    try {
      let [length, chunks] = [0, 0];
      for await (const chunk of chunksOf(source, CHUNK_BYTES)) {
        await this.#run('INSERT INTO chunks VALUES (?, ?, ?)', upload, chunks++, chunk);
        length += chunk.length;
      }
      await connection.queueWrite(() => {
        connection.run('DELETE FROM uploads WHERE id = ?', escapeText(id));
        connection.run('UPDATE uploads SET id = ?, chunks = ? WHERE upload = ?', escapeText(id), chunks, upload);
      });
      return { length };
    } catch (error) {
      await this.#run('DELETE FROM uploads WHERE upload = ?', upload);
      throw error;
    }
  }

  async read(id: string): Promise<Readable | undefined> {
    const upload = this.#connection.get<Upload>('SELECT * FROM uploads WHERE id = ?', escapeText(id));
    return upload && Readable.from(bytesOf(this.#connection, upload), { objectMode: false });
  }

  async delete(id: string): Promise<void> {
    await this.#run('DELETE FROM uploads WHERE id = ?', escapeText(id));
  }

  #run(sql: string, ...values: SqlValue[]): Promise<number> {
    return this.#connection.queueWrite(() => this.#connection.run(sql, ...values));
  }
}

export function* allBlobs(snapshot: Connection): Generator<SnapshotItem> {
  for (const upload of snapshot.iterate<Upload>('SELECT * FROM uploads WHERE id IS NOT NULL')) {
    yield { kind: 'blob', id: unescapeText(upload.id), bytes: bytesOf(snapshot, upload) };
  }
}

function* bytesOf(connection: Connection, { upload, chunks }: Upload): Generator<Uint8Array> {
  for (let position = 0; position < chunks; position++) {
    const sql = 'SELECT bytes FROM chunks WHERE upload = ? AND position = ?';
    const chunk = connection.get<{ bytes: Uint8Array }>(sql, upload, position);
    if (!chunk) throw new DragomanError('not-found', 'The file was deleted while it was being read');
    yield chunk.bytes;
  }
}
