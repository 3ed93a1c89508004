import pLimit from 'p-limit';
import { DragomanError } from '../base/errors.ts';
import { idOf } from '../base/ids.ts';
import type { Store } from '../store/store.ts';
import { transact } from '../store/transaction.ts';
import { expiredIds, SIGN_INS } from './records.ts';

const WINDOW_MS = 15 * 60_000;
const FAMILIAR_MS = 90 * 24 * 3600_000;
const FAILURES_OF_PAIR = 10;
const FAILURES_OF_EITHER = 100;

type Attempt = { account: string; address: string };
type Counter = { id: string; most: number };

export class TooManyFailures extends DragomanError {
  readonly retryAfterSeconds: number;

  constructor(until: number) {
    const seconds = Math.max(1, Math.ceil((until - Date.now()) / 1000));
    super('rate-limited', `Too many failed sign-ins; try again in ${Math.ceil(seconds / 60)} min`);
    this.retryAfterSeconds = seconds;
  }
}

/**
 * Limits wrong passwords on all servers together: by account and address, and more loosely by each alone. The loose
 * limits spare an address from which the account has signed in before, so strangers cannot lock its owner out.
 */
export class Throttle {
  readonly #store: Store;
  /** Guesses sent all at once must meet the limit too. This also bounds the memory and threads that hashing takes. */
  readonly #inTurn = pLimit(2);

  constructor(store: Store) {
    this.#store = store;
  }

  /** Answers what `verify` does, or throws `TooManyFailures` without asking it. */
  async attempt({ account, address }: Attempt, verify: () => Promise<boolean>): Promise<boolean> {
    const network = networkOf(address);
    const pair = { id: idOf('pair', account, network), most: FAILURES_OF_PAIR };
    const loose = [idOf('account', account), idOf('network', network)].map((id) => ({ id, most: FAILURES_OF_EITHER }));
    const familiar = idOf('familiar', account, network);
    const familiarUntil = (await this.#store.get(SIGN_INS, familiar))?.data.expiresAt ?? 0;
    const counters = familiarUntil > Date.now() ? [pair] : [pair, ...loose];
    return this.#inTurn(async () => {
      await this.#refuseIfSpent(counters);
      const isRight = await verify();
      await (isRight ? this.#welcome(pair, familiar) : this.#count(counters));
      return isRight;
    });
  }

  async #refuseIfSpent(counters: Counter[]): Promise<void> {
    let until = 0;
    for (const { id, most } of counters) {
      const record = (await this.#store.get(SIGN_INS, id))?.data;
      if (record && record.failures >= most) until = Math.max(until, record.expiresAt);
    }
    if (until > Date.now()) throw new TooManyFailures(until);
  }

  #welcome(pair: Counter, familiar: string): Promise<void> {
    return transact(this.#store, async (transaction) => {
      transaction.delete(SIGN_INS, pair.id);
      transaction.put(SIGN_INS, familiar, { failures: 0, expiresAt: Date.now() + FAMILIAR_MS });
    });
  }

  #count(counters: Counter[]): Promise<void> {
    return transact(this.#store, async (transaction) => {
      for (const id of await expiredIds(this.#store, SIGN_INS)) transaction.delete(SIGN_INS, id);
      for (const { id } of counters) {
        const record = await transaction.get(SIGN_INS, id);
        const open =
          record && record.expiresAt > Date.now() ? record : { failures: 0, expiresAt: Date.now() + WINDOW_MS };
        transaction.put(SIGN_INS, id, { ...open, failures: open.failures + 1 });
      }
    });
  }
}

/** One IPv6 subscriber has a whole /64. Some proxies add the client's port to an IPv4 address. */
function networkOf(address: string): string {
  const [ipv4] = /\d{1,3}(\.\d{1,3}){3}/.exec(address) ?? [];
  if (ipv4) return ipv4;
  const [head = [], tail = []] = address.split('::').map((half) => half.split(':'));
  const zeros: string[] = Array(Math.max(0, 8 - head.length - tail.length)).fill('0');
  return [...head, ...zeros, ...tail].slice(0, 4).join(':');
}
