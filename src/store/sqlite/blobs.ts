import { type BlobReader, SqlBlobs } from '../sql/blobs.ts';
import type { Blobs } from '../store.ts';
import type { Connection } from './connection.ts';

export const BLOB_SCHEMA = `
  CREATE TABLE IF NOT EXISTS uploads (upload TEXT PRIMARY KEY, started INTEGER NOT NULL, id TEXT UNIQUE, chunks INTEGER);
  CREATE TABLE IF NOT EXISTS chunks (
    upload TEXT NOT NULL REFERENCES uploads ON DELETE CASCADE, position INTEGER NOT NULL, bytes BLOB NOT NULL,
    PRIMARY KEY (upload, position)
  )`;

export function blobReader(connection: Connection): BlobReader {
  return { uploads: 'uploads', chunks: 'chunks', select: ({ text, values }) => connection.all(text, ...values) };
}

export function sqliteBlobs(connection: Connection): Blobs {
  return new SqlBlobs(blobReader(connection), (...statements) =>
    connection.queueWrite(() => {
      for (const { text, values } of statements) connection.run(text, ...values);
    }),
  );
}
