import pLimit from 'p-limit';
import type { BudgetReport } from '../shared/replies/services.ts';
import type { Collection, Store } from '../store/store.ts';
import { type Transaction, transact } from '../store/transaction.ts';
import { ServiceError } from '../translate/service-error.ts';
import type { Descriptor } from './descriptors/descriptor.ts';

/** Characters that a descriptor has sent in one month, including requests in flight. The id comes from `spendingId`. */
export const SPENDING: Collection<{ characters: number }> = { name: 'service-spending' };

/**
 * Enforces monthly budgets. Characters are reserved in the store before each request, so the limit holds across
 * servers.
 */
export class Budgets {
  readonly #store: Store;
  /** Runs this server's reservations one at a time, so that they can conflict only with those of other servers. */
  readonly #serially = pLimit(1);

  constructor(store: Store) {
    this.#store = store;
  }

  /**
   * Throws a `budget` fault if the characters would exceed `limit`. Otherwise resolves to a function that releases
   * them.
   */
  async reserve({ _doc, key }: Descriptor, limit: number, characters: number): Promise<() => Promise<void>> {
    const now = new Date();
    const id = spendingId(_doc, now.toISOString());
    await this.#change(async (transaction) => {
      if ((await addSpending(transaction, id, characters)) <= limit) return;
      const message = `Service "${key}" has spent its budget of ${limit} characters for this month`;
      throw new ServiceError('budget', message, { retryAt: nextMonth(now).getTime() });
    });
    return () => this.#change((transaction) => addSpending(transaction, id, -characters));
  }

  async report({ _doc, configuration: { budget: limit } }: Descriptor): Promise<BudgetReport | undefined> {
    if (limit === undefined) return undefined;
    const now = new Date();
    const spent = (await this.#store.get(SPENDING, spendingId(_doc, now.toISOString())))?.data.characters ?? 0;
    return { limit, spent, left: Math.max(0, limit - spent), resetsAt: nextMonth(now).toISOString() };
  }

  async #change(work: (transaction: Transaction) => Promise<unknown>): Promise<void> {
    await this.#serially(() => transact(this.#store, work));
  }
}

/** The id of a descriptor's record for the UTC month of `day`, an ISO date: `DESCRIPTOR:2026-12`. */
export function spendingId(descriptor: string, day: string): string {
  return `${descriptor}:${day.slice(0, 'yyyy-mm'.length)}`;
}

/** Resolves to the month's new total. */
export async function addSpending(transaction: Transaction, id: string, added: number): Promise<number> {
  const characters = ((await transaction.get(SPENDING, id))?.characters ?? 0) + added;
  transaction.put(SPENDING, id, { characters });
  return characters;
}

function nextMonth(now: Date): Date {
  return new Date(Date.UTC(now.getUTCFullYear(), now.getUTCMonth() + 1));
}
