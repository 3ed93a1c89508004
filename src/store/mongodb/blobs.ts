import { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { type Binary, type Db, type FindOptions, GridFSBucket, type GridFSFile } from 'mongodb';
import { DragomanError } from '../../base/errors.ts';
import { escapeText, unescapeText } from '../query/text.ts';
import type { Blobs, SnapshotItem } from '../store.ts';
import { READ_TIMEOUT_MS, translateErrors, translateIterationErrors } from './errors.ts';

const BUCKET = 'blobs';
const CHUNKS_PER_BATCH = 8;

/** Blobs as GridFS files, named by their id. Should an id be written twice, the later file replaces the earlier. */
export class MongoBlobs implements Blobs {
  readonly #database: Db;
  readonly #bucket: GridFSBucket;

  constructor(database: Db) {
    this.#database = database;
    this.#bucket = new GridFSBucket(database, { bucketName: BUCKET });
  }

  write(id: string, source: AsyncIterable<Uint8Array>): Promise<{ length: number }> {
    return translateErrors(async () => {
      const upload = this.#bucket.openUploadStream(escapeText(id));
      const done = finished(upload);
      done.catch(() => {});
      try {
        // Await each write, so that no chunk is still in flight when a failed upload is deleted.
        for await (const bytes of source) {
          await new Promise<void>((resolve, reject) => {
            upload.write(bytes, (error) => (error ? reject(error) : resolve()));
          });
        }
        upload.end();
        await done;
      } catch (error) {
        await upload.abort().catch(() => {});
        throw error;
      }
      await this.#remove((await this.#files(id)).slice(0, -1));
      return { length: upload.length };
    });
  }

  async read(id: string): Promise<Readable | undefined> {
    const file = (await translateErrors(() => this.#files(id))).at(-1);
    return file && Readable.from(translateIterationErrors(this.#bytesOf(file)), { objectMode: false });
  }

  delete(id: string): Promise<void> {
    return translateErrors(async () => this.#remove(await this.#files(id)));
  }

  async *all(snapshot: FindOptions): AsyncGenerator<SnapshotItem> {
    const files = this.#database.collection<GridFSFile>(`${BUCKET}.files`);
    for await (const file of files.find({}, { ...snapshot, sort: { filename: 1, uploadDate: 1 } })) {
      yield {
        kind: 'blob',
        id: unescapeText(file.filename),
        bytes: translateIterationErrors(this.#bytesOf(file, snapshot)),
      };
    }
  }

  /** Oldest first. They are sorted here, because GridFS's index could not break ties by id. */
  async #files(id: string): Promise<GridFSFile[]> {
    const files = await this.#bucket.find({ filename: escapeText(id) }, { maxTimeMS: READ_TIMEOUT_MS }).toArray();
    return files.sort((a, b) => Number(a.uploadDate) - Number(b.uploadDate) || Buffer.compare(a._id.id, b._id.id));
  }

  /** Deletes files. Unlike the driver's `delete`, it does not fail if another server has just deleted them. */
  async #remove(files: GridFSFile[]): Promise<void> {
    for (const { _id } of files) {
      await this.#database.collection(`${BUCKET}.files`).deleteOne({ _id });
      await this.#database.collection(`${BUCKET}.chunks`).deleteMany({ files_id: _id });
    }
  }

  /** Reads a file's chunks directly, because the driver's download stream cannot read from a snapshot. */
  async *#bytesOf(file: GridFSFile, snapshot?: FindOptions): AsyncGenerator<Uint8Array> {
    const chunks = this.#database.collection<{ data: Binary }>(`${BUCKET}.chunks`);
    const options = { ...snapshot, sort: { n: 1 }, batchSize: CHUNKS_PER_BATCH } as const;
    let length = 0;
    for await (const { data } of chunks.find({ files_id: file._id }, options)) {
      length += data.length();
      yield data.value();
    }
    if (length !== file.length) throw new DragomanError('not-found', 'The file was deleted while it was being read');
  }
}
