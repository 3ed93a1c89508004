import { createHash } from 'node:crypto';
import { newId } from '../../base/ids.ts';
import { checkLimit, type Limits } from '../../base/limits.ts';
import type { Collection, Store, Stored } from '../../store/store.ts';
import { type Transaction, tryCommit } from '../../store/transaction.ts';
import type { NodeDraft } from '../node.ts';
import type { Attachment, FileDetails } from './attachment.ts';

/** Lists the blobs (stored files) that no version refers to yet. The commit that attaches one deletes its record. */
export const LOOSE_BLOBS: Collection<{ since: number }> = { name: 'loose-blobs', indexes: [['since']] };

/** A blob that is still loose after this long was left by a crash or a failed clean-up, and can be deleted. */
const ABANDONED_AFTER_MS = 24 * 60 * 60_000;
const MAX_ABANDONED_PER_SWEEP = 20;

/** Tracks the files stored during one `Branch.write`, across its retries, to delete those that it does not attach. */
export class Uploads {
  readonly #store: Store;
  readonly #limits: Limits;
  readonly #ids: string[] = [];

  constructor(store: Store, limits: Limits) {
    this.#store = store;
    this.#limits = limits;
  }

  /** Stores the bytes as a loose blob, computing their length and hash on the way. */
  async add(source: Uint8Array | AsyncIterable<Uint8Array>, details: FileDetails): Promise<Attachment> {
    const objectId = newId();
    this.#ids.push(objectId);
    await this.#store.commit([{ op: 'put', collection: LOOSE_BLOBS, id: objectId, data: { since: Date.now() } }]);
    const hash = createHash('sha256');
    const limits = this.#limits;
    async function* measured(): AsyncGenerator<Uint8Array> {
      let length = 0;
      for await (const chunk of source instanceof Uint8Array ? [source] : source) {
        length += chunk.length;
        checkLimit(limits, 'attachmentBytes', length);
        hash.update(chunk);
        yield chunk;
      }
    }
    const { length } = await this.#store.blobs.write(objectId, measured());
    return { ...details, objectId, length, sha256: hash.digest('hex') };
  }

  /**
   * Deletes this write's unattached blobs, and a few abandoned ones. Never throws: a blob that cannot be deleted now
   * stays listed as loose, and is deleted after a later upload.
   */
  async removeUnused(): Promise<void> {
    if (this.#ids.length === 0) return;
    const filter = { since: { $lt: Date.now() - ABANDONED_AFTER_MS } };
    try {
      const unused = await this.#store.getMany(LOOSE_BLOBS, this.#ids);
      const abandoned = await this.#store.query(LOOSE_BLOBS, { filter, limit: MAX_ABANDONED_PER_SWEEP });
      for (const record of [...unused, ...abandoned]) if (record) await this.#remove(record);
    } catch {}
  }

  async #remove({ id, revision, data }: Stored<unknown>): Promise<void> {
    const target = { collection: LOOSE_BLOBS, id };
    // A commit that attaches this blob may still be in flight. Rewriting the record first makes that commit conflict.
    if (!(await tryCommit(this.#store, [{ op: 'put', ...target, expect: revision, data }]))) return;
    await this.#store.blobs.delete(id);
    await this.#store.commit([{ op: 'delete', ...target }]);
  }
}

/** Takes the node's newly attached blobs off the loose list, so that they are never deleted. */
export async function keepBlobs(records: Transaction, node: NodeDraft, previous?: NodeDraft): Promise<void> {
  const kept = new Set(Object.values(previous?._attachments ?? {}).map(({ objectId }) => objectId));
  for (const { objectId } of Object.values(node._attachments ?? {})) {
    if (!kept.has(objectId) && (await records.get(LOOSE_BLOBS, objectId))) records.delete(LOOSE_BLOBS, objectId);
  }
}
