import { LRUCache } from 'lru-cache';
import pLimit from 'p-limit';
import { DragomanError, hasCode } from '../base/errors.ts';
import { idOf } from '../base/ids.ts';
import type { Store } from '../store/store.ts';
import { transact } from '../store/transaction.ts';
import { expiredIds, SIGN_INS } from './records.ts';

const WINDOW_MS = 15 * 60_000;
/** How long after a successful sign-in its address is exempt from the two broad limits, for that account. */
const KNOWN_ADDRESS_MS = 90 * 24 * 3600_000;
const MAX_FAILURES_PER_PAIR = 10;
const MAX_FAILURES_PER_ACCOUNT_OR_NETWORK = 100;
const MAX_UNSAVED_COUNTERS = 100_000;

type Failures = { failures: number; expiresAt: number };
type SignInAttempt = { account: string; address: string };
type FailureCounter = { id: string; maxFailures: number };

export class TooManyFailures extends DragomanError {
  readonly retryAfterSeconds: number;

  constructor(until: number) {
    const seconds = Math.max(1, Math.ceil((until - Date.now()) / 1000));
    super('rate-limited', `Too many failed sign-ins; try again in ${Math.ceil(seconds / 60)} min`);
    this.retryAfterSeconds = seconds;
  }
}

/**
 * Rate-limits failed sign-ins, counting in the store so that all servers share the limits. There is a strict limit for
 * each pair of account and address, and a broad one for each account and for each address. The broad limits do not
 * apply where the account has signed in from that address before, so strangers cannot lock its owner out.
 */
export class Throttle {
  readonly #store: Store;
  /** Stops parallel guesses from all passing before any is counted, and bounds the memory and threads of hashing. */
  readonly #limitConcurrency = pLimit(2);
  /**
   * Failures that could not be written to the store, as on a full disk. They count on this server only. The cache is
   * bounded by `maxSize`, because `max` would allocate all its slots at once.
   */
  readonly #unsaved = new LRUCache<string, Failures>({ maxSize: MAX_UNSAVED_COUNTERS, sizeCalculation: () => 1 });

  constructor(store: Store) {
    this.#store = store;
  }

  /** Runs `verify` and records its result. Over a limit, throws `TooManyFailures` without running it. */
  async attempt({ account, address }: SignInAttempt, verify: () => Promise<boolean>): Promise<boolean> {
    const network = networkOf(address);
    const pair = { id: idOf('pair', account, network), maxFailures: MAX_FAILURES_PER_PAIR };
    const broad = [idOf('account', account), idOf('network', network)].map((id) => ({
      id,
      maxFailures: MAX_FAILURES_PER_ACCOUNT_OR_NETWORK,
    }));
    const knownId = idOf('familiar', account, network);
    const knownUntil = (await this.#store.get(SIGN_INS, knownId))?.data.expiresAt ?? 0;
    const counters = knownUntil > Date.now() ? [pair] : [pair, ...broad];
    return this.#limitConcurrency(async () => {
      await this.#refuseIfOverLimit(counters);
      const isCorrect = await verify();
      if (isCorrect) this.#unsaved.delete(pair.id);
      await (isCorrect ? this.#recordSuccess(pair, knownId) : this.#recordFailure(counters)).catch((error) => {
        if (!hasCode(error, 'unavailable')) throw error;
        if (!isCorrect) for (const { id } of counters) this.#unsaved.set(id, withFailure(this.#unsaved.get(id)));
      });
      return isCorrect;
    });
  }

  async #refuseIfOverLimit(counters: FailureCounter[]): Promise<void> {
    let until = 0;
    for (const { id, maxFailures } of counters) {
      const records = [(await this.#store.get(SIGN_INS, id))?.data, this.#unsaved.get(id)].filter(isCurrent);
      if (records.reduce((sum, { failures }) => sum + failures, 0) >= maxFailures)
        until = Math.max(until, Math.min(...records.map(({ expiresAt }) => expiresAt)));
    }
    if (until > Date.now()) throw new TooManyFailures(until);
  }

  #recordSuccess(pair: FailureCounter, knownId: string): Promise<void> {
    return transact(this.#store, async (transaction) => {
      transaction.delete(SIGN_INS, pair.id);
      transaction.put(SIGN_INS, knownId, { failures: 0, expiresAt: Date.now() + KNOWN_ADDRESS_MS });
    });
  }

  #recordFailure(counters: FailureCounter[]): Promise<void> {
    return transact(this.#store, async (transaction) => {
      for (const id of await expiredIds(this.#store, SIGN_INS)) transaction.delete(SIGN_INS, id);
      for (const { id } of counters) transaction.put(SIGN_INS, id, withFailure(await transaction.get(SIGN_INS, id)));
    });
  }
}

function isCurrent(record: Failures | undefined): record is Failures {
  return record !== undefined && record.expiresAt > Date.now();
}

/** The count after one more failure. The first failure opens a window. */
function withFailure(record: Failures | undefined): Failures {
  const { failures, expiresAt } = isCurrent(record) ? record : { failures: 0, expiresAt: Date.now() + WINDOW_MS };
  return { failures: failures + 1, expiresAt };
}

/**
 * The part of an address that failures are counted by: an IPv4 address without the port that some proxies add, or the
 * /64 prefix of an IPv6 address, since one subscriber has all of it.
 */
function networkOf(address: string): string {
  const [ipv4] = /\d{1,3}(\.\d{1,3}){3}/.exec(address) ?? [];
  if (ipv4) return ipv4;
  const [head = [], tail = []] = address.split('::').map((half) => half.split(':'));
  const zeros: string[] = Array(Math.max(0, 8 - head.length - tail.length)).fill('0');
  return [...head, ...zeros, ...tail].slice(0, 4).join(':');
}
