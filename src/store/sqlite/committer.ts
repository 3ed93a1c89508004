import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Write } from '../store.ts';
import { checkDistinct, conflictOver, isMet, newRevision } from '../writes.ts';
import type { RecordCache } from './cache.ts';
import type { Catalog } from './catalog.ts';
import type { Connection } from './connection.ts';
import { deleteRow, putRow, readHead } from './rows.ts';

type Commit = {
  writes: (Write & { json: string })[];
  revision: string;
  resolve(revision: string): void;
  reject(error: unknown): void;
};

/** Writes the commits of one turn of the event loop in one transaction, so that they share one sync to disk. */
export class Committer {
  readonly #connection: Connection;
  readonly #catalog: Catalog;
  readonly #cache: RecordCache;
  #waiting: Commit[] = [];

  constructor(connection: Connection, catalog: Catalog, cache: RecordCache) {
    this.#connection = connection;
    this.#catalog = catalog;
    this.#cache = cache;
  }

  commit(writes: readonly Write[]): Promise<string> {
    return new Promise((resolve, reject) => {
      checkDistinct(writes);
      const encoded = writes.map((write) => ({ ...write, json: write.op === 'put' ? jsonOf(write.data) : '' }));
      const count = this.#waiting.push({ writes: encoded, revision: newRevision(), resolve, reject });
      if (count === 1) void nextTurn().then(() => this.flush());
    });
  }

  flush(): void {
    const group = this.#waiting;
    this.#waiting = [];
    if (group.length > 0) this.#write(group);
  }

  #write(group: Commit[]): void {
    let hasBegun = false;
    try {
      const unmet = this.#connection.write(() => {
        hasBegun = true;
        this.#cache.refresh();
        return group.map((commit) => this.#apply(commit));
      });
      for (const [at, { revision, resolve, reject }] of group.entries()) {
        if (unmet[at]) reject(conflictOver(unmet[at]));
        else resolve(revision);
      }
    } catch (error) {
      // One commit that fails, say because it does not fit on the disk, must not take the others with it.
      if (hasBegun && group.length > 1) for (const commit of group) this.#write([commit]);
      else for (const { reject } of group) reject(error);
    }
  }

  /** Returns the write whose expectation is not met, in which case nothing was changed. */
  #apply({ writes, revision }: Commit): Write | undefined {
    const targets = writes.map((write) => {
      const tables = this.#catalog.tables(write.collection.name);
      return { write, tables, head: readHead(this.#connection, tables, write.id) };
    });
    const unmet = targets.find(({ write, head }) => !isMet(write, head?.revision));
    if (unmet) return unmet.write;
    for (const { write, tables, head } of targets) {
      if (write.op === 'put') {
        this.#cache.forget(tables, write.id, putRow(this.#connection, tables, { ...write, revision }, head?.key));
      } else if (write.op === 'delete' && head) {
        deleteRow(this.#connection, tables, head.key);
        this.#cache.forget(tables, write.id, head.key);
      }
    }
    return undefined;
  }
}

function jsonOf(data: unknown): string {
  return JSON.stringify(data ?? null);
}
