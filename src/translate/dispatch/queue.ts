import type { Batch, BatchItem, ProviderLimits } from '../providers/provider.ts';
import type { Demand } from './demand.ts';

/** One text as the provider is to get it. */
export interface Parcel {
  from: string;
  to: string;
  item: BatchItem;
  glossary: Batch['glossary'];
  demand: Demand;
}

export interface Waiting extends Parcel {
  /** What it counts towards the provider's `size`. */
  size: number;
  /** How often the provider has left it unanswered. */
  unanswered: number;
  resolve(reply: string): void;
  reject(error: unknown): void;
}

/** Texts of one language pair. */
export type Load = [Waiting, ...Waiting[]];

/** Texts of one priority: loads that must go as they are, and then a lane for each language pair. */
type Tier = { loads: Load[]; lanes: Map<string, Set<Waiting>> };

/** Texts that wait for a provider. Interactive ones come first, and language pairs take turns. */
export class Queue {
  readonly #limits: ProviderLimits;
  readonly #urgent: Tier = { loads: [], lanes: new Map() };
  readonly #background: Tier = { loads: [], lanes: new Map() };
  #mostTexts: number;

  constructor(limits: ProviderLimits) {
    this.#limits = limits;
    this.#mostTexts = limits.texts;
  }

  get isEmpty(): boolean {
    return !hasWork(this.#urgent) && !hasWork(this.#background);
  }

  add(text: Waiting): void {
    const { lanes } = text.demand.urgent ? this.#urgent : this.#background;
    const pair = pairOf(text);
    lanes.set(pair, (lanes.get(pair) ?? new Set()).add(text));
    if (!text.demand.urgent) text.demand.whenUrgent(() => this.#promote(text));
  }

  /** Queues texts that are to be sent together, with no others. */
  addLoad(texts: Waiting[]): void {
    const { loads } = texts.some(({ demand }) => demand.urgent) ? this.#urgent : this.#background;
    if (isLoad(texts)) loads.push(texts);
  }

  /** Takes the next batch, as full as the provider's limits allow. */
  take(): Waiting[] {
    const { loads, lanes } = hasWork(this.#urgent) ? this.#urgent : this.#background;
    const [first] = lanes;
    if (loads.length > 0 || !first) return loads.shift() ?? [];
    const [pair, lane] = first;
    const batch: Waiting[] = [];
    let size = 0;
    for (const text of lane) {
      size += text.size;
      if (batch.length > 0 && (batch.length >= this.#mostTexts || size > this.#limits.size)) break;
      batch.push(text);
      lane.delete(text);
    }
    lanes.delete(pair);
    if (lane.size > 0) lanes.set(pair, lane);
    return batch;
  }

  /** Halves batches after one took too long, or a slow model would be sent the same one for ever. */
  shrink(overdue: Load): void {
    this.#mostTexts = Math.ceil(overdue.length / 2);
  }

  /** Lets batches grow back, a quarter for each that was answered. */
  grow(): void {
    this.#mostTexts = Math.min(this.#limits.texts, Math.ceil(this.#mostTexts * 1.25));
  }

  /** Takes everything, or everything in the language pair of `like`. */
  drain(like?: Parcel): Waiting[] {
    const goes = (pair: string): boolean => !like || pair === pairOf(like);
    return [this.#urgent, this.#background].flatMap((tier) => {
      const loads = tier.loads.filter(([text]) => goes(pairOf(text)));
      const lanes = [...tier.lanes].filter(([pair]) => goes(pair));
      tier.loads = tier.loads.filter(([text]) => !goes(pairOf(text)));
      for (const [pair] of lanes) tier.lanes.delete(pair);
      return [...loads.flat(), ...lanes.flatMap(([, lane]) => [...lane])];
    });
  }

  #promote(text: Waiting): void {
    const lane = this.#background.lanes.get(pairOf(text));
    if (!lane?.delete(text)) return;
    if (lane.size === 0) this.#background.lanes.delete(pairOf(text));
    this.add(text);
  }
}

export function isLoad(texts: Waiting[]): texts is Load {
  return texts.length > 0;
}

function hasWork({ loads, lanes }: Tier): boolean {
  return loads.length > 0 || lanes.size > 0;
}

function pairOf({ from, to }: Parcel): string {
  return `${from} ${to}`;
}
