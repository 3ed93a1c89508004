import pLimit from 'p-limit';
import { messageOf } from '../base/errors.ts';
import type { Logger } from '../base/log.ts';
import { checker } from '../base/validation.ts';
import type { PricedUsage, UsageReport } from '../shared/replies/services.ts';
import type { Collection, Store } from '../store/store.ts';
import { transact } from '../store/transaction.ts';
import { costOf, type Meter, type Usage } from '../translate/meter.ts';
import { addSpending, Budgets, spendingId } from './budget.ts';
import type { Descriptor } from './descriptors/descriptor.ts';

const FLUSH_MS = 1000;
const NO_USAGE: Usage = { requests: 0, characters: 0, inputTokens: 0, outputTokens: 0, charactersSaved: 0 };

type UsageKey = { descriptor: string; day: string; locale: string };
/** `unreserved` characters were sent without a budget, and still count towards one that is set later in the month. */
type PendingUsage = UsageKey & { usage: Usage; unreserved: number };

export const USAGE: Collection<UsageKey & { usage: Usage }> = {
  name: 'service-usage',
  indexes: [['descriptor', 'day']],
};

type Period = { since?: string; until?: string };

const DAY = { type: 'string', format: 'date' };
export const PERIOD = { since: DAY, until: DAY };
const checkPeriod = checker<Period>('The period', { type: 'object', properties: PERIOD });

/**
 * Records what each service has sent and saved. Figures are buffered in the process and written about once a second.
 */
export class UsageLedger {
  readonly #store: Store;
  readonly #log: Logger;
  readonly #budgets: Budgets;
  readonly #counters = new Map<string, Usage>();
  readonly #serially = pLimit(1);
  #pending = new Map<string, PendingUsage>();
  #timer: NodeJS.Timeout | undefined;

  constructor(store: Store, log: Logger) {
    this.#store = store;
    this.#log = log;
    this.#budgets = new Budgets(store);
  }

  /** This server's totals since it started, by descriptor key. */
  get counters(): ReadonlyMap<string, Readonly<Usage>> {
    return this.#counters;
  }

  meter(descriptor: Descriptor): Meter {
    const { budget } = descriptor.configuration;
    return {
      reserve: budget === undefined ? undefined : (characters) => this.#budgets.reserve(descriptor, budget, characters),
      record: (locale, used) => {
        const usage = sum(NO_USAGE, used);
        this.#counters.set(descriptor.key, sum(usage, this.#counters.get(descriptor.key)));
        const unreserved = budget === undefined ? usage.characters : 0;
        this.#add({ descriptor: descriptor._doc, day: today(), locale, usage, unreserved });
      },
    };
  }

  /** Usage by day (UTC) and locale, priced at the descriptor's current price. The default period is this month. */
  async report(descriptor: Descriptor, period: Period = {}): Promise<UsageReport> {
    const { since = `${today().slice(0, -2)}01`, until = today() } = checkPeriod(period);
    await this.flush();
    const { price } = descriptor.configuration;
    const priced = (usage: Usage): PricedUsage => (price ? { ...usage, cost: costOf(usage, price) } : usage);
    const records = await this.#store.query(USAGE, {
      filter: { descriptor: descriptor._doc, day: { $gte: since, $lte: until } },
    });
    return {
      rows: records.map(({ data: { day, locale, usage } }) => ({ day, locale, ...priced(usage) })),
      total: priced(records.reduce((total, { data }) => sum(total, data.usage), NO_USAGE)),
      currency: price?.currency,
      budget: await this.#budgets.report(descriptor),
    };
  }

  /** Writes the buffered figures. It never rejects: after a failed write they stay buffered for the next one. */
  flush(): Promise<void> {
    return this.#serially(async () => {
      clearTimeout(this.#timer);
      this.#timer = undefined;
      const pending = this.#pending;
      this.#pending = new Map();
      await this.#write(pending).catch((error) => {
        this.#log.warn({ reason: messageOf(error) }, 'could not record service usage');
        for (const entry of pending.values()) this.#add(entry);
      });
    });
  }

  #add(entry: PendingUsage): void {
    const id = `${entry.descriptor}:${entry.day}:${entry.locale}`;
    const { usage, unreserved = 0 } = this.#pending.get(id) ?? {};
    this.#pending.set(id, { ...entry, usage: sum(entry.usage, usage), unreserved: entry.unreserved + unreserved });
    this.#timer ??= setTimeout(() => this.flush(), FLUSH_MS).unref();
  }

  #write(pending: Map<string, PendingUsage>): Promise<void> {
    return transact(this.#store, async (transaction) => {
      for (const [id, { usage, unreserved, ...key }] of pending) {
        transaction.put(USAGE, id, { ...key, usage: sum(usage, (await transaction.get(USAGE, id))?.usage) });
        if (unreserved > 0) await addSpending(transaction, spendingId(key.descriptor, key.day), unreserved);
      }
    });
  }
}

function sum(a: Usage, b: Partial<Usage> = {}): Usage {
  const total = { ...a };
  for (const name of Object.keys(NO_USAGE) as (keyof Usage)[]) total[name] += b[name] ?? 0;
  return total;
}

function today(): string {
  return new Date().toISOString().slice(0, 'yyyy-mm-dd'.length);
}
