import { idOf } from '../base/ids.ts';
import type { Glossary } from '../shared/glossary.ts';
import type { JsonObject } from '../shared/json.ts';
import { isToken, type Piece, type Tagged, textOf, toPieces, toTagged } from '../shared/tagged.ts';
import { Dispatcher, type DispatchOptions } from './dispatch/dispatcher.ts';
import { Waiters } from './dispatch/waiters.ts';
import type { TranslateOptions } from './field.ts';
import { type Memory, rememberSoon, type SourceSegment } from './memory.ts';
import type { Price } from './meter.ts';
import type { BatchItem, Pair } from './providers/provider.ts';
import { encode } from './segment/encoding.ts';
import { type ProtectedTerms, protectTerms } from './segment/protect-terms.ts';
import { RoundTrip } from './segment/round-trip.ts';

/** The most characters of a neighbouring segment that an LLM is given as context. */
const NEIGHBOUR_LENGTH = 300;

interface TranslationServiceOptions extends DispatchOptions {
  /** The provider's type and config. Of the config, only `model` and `instructions` count towards memory keys. */
  identity: { type: string; config?: JsonObject };
  /** `split` sends only the text between inline tags. */
  inlineMarkup?: 'whole' | 'split';
  price?: Price;
  /** Caches pseudo-localization, which is never stored in memory, so that a run's usage counts each segment once. */
  pseudoMemory?: Map<string, Tagged>;
}

/** A segment to translate. The members below, except `split`, are hints, which only some providers follow. */
export type SegmentRequest = SourceSegment & {
  before?: Tagged;
  after?: Tagged;
  maxLength?: number;
  /** An earlier translation that was longer than `maxLength`. */
  tooLong?: Tagged;
  /** The sentence that this one replaces, with a person's translation of it. */
  previous?: { source: Tagged; target: Tagged };
  /**
   * Skips memory and sends only the text between tokens, so that they cannot move. The result replaces the one in
   * memory.
   */
  split?: boolean;
};

/** The translation memory and glossary of the project that a call is made for. */
export type ProjectResources = { memory: Memory; glossary: Glossary };

/** A request with its memory key and glossary terms. `split` also reflects the service's `inlineMarkup`. */
type PreparedRequest = {
  request: SegmentRequest;
  key: string;
  protection: ProtectedTerms;
  /** What to send. Glossary terms are tokens in it, unless the provider is given the glossary instead. */
  pieces: Piece[];
  split: boolean;
};

/** A segment that is being looked up or translated. Later callers join it instead of starting another. */
type PendingTranslation = { waiters: Waiters; target: Promise<Tagged> };

/**
 * A configured provider, with single-flight and translation memory in front of it. All translators of a service share
 * one instance, so concurrent requests for the same segment are sent and paid for once.
 */
export class TranslationService {
  readonly options: TranslationServiceOptions;
  readonly #identity: string;
  readonly #dispatcher: Dispatcher;
  readonly #pending = new Map<string, PendingTranslation>();

  constructor(options: TranslationServiceOptions) {
    const { type, config } = options.identity;
    this.options = options;
    this.#identity = idOf(type, config?.model, config?.instructions, options.formality);
    this.#dispatcher = new Dispatcher(options);
  }

  isPseudo({ from, to }: Pair): boolean {
    return this.options.provider.isPseudo?.(from, to) ?? false;
  }

  /** A segment's memory key, and the number of characters that would be sent for it. Sends nothing. */
  quote(request: SegmentRequest, glossary: Glossary): { key: string; characters: number } {
    const { key, pieces, split } = this.#prepare(request, glossary);
    return { key, characters: encode(pieces, split ? 'none' : this.options.provider.markup).length };
  }

  /**
   * Returns a promise for each segment of one value. The translation comes from an identical request that is already
   * pending, from memory, or else from the provider.
   */
  translate(
    requests: readonly SegmentRequest[],
    { memory, glossary }: ProjectResources,
    options: TranslateOptions,
  ): Promise<Tagged>[] {
    // A segment is pending from before memory is read until after it is written, so no caller can miss both and pay
    // again. The lookup starts in a microtask, when the loop below has filled `started`.
    const started: PreparedRequest[] = [];
    const recalled = Promise.resolve().then(() => this.#recall(started, memory, options));
    return requests.map((request) => {
      const prepared = this.#prepare(request, glossary);
      const pendingKey = `${prepared.key} ${request.split ? 'split' : Boolean(options.fresh)}`;
      const shared = this.#pending.get(pendingKey);
      if (shared) {
        shared.waiters.join(options);
        return shared.target.then((target) => this.#reuse(request, target));
      }
      const waiters = new Waiters();
      waiters.join(options);
      started.push(prepared);
      const target = recalled
        .then(({ known, uncached }) => {
          const remembered = known.get(prepared.key);
          return remembered
            ? this.#reuse(request, remembered)
            : this.#fetchAndStore(prepared, uncached, waiters, memory);
        })
        .finally(() => this.#pending.delete(pendingKey));
      this.#pending.set(pendingKey, { waiters, target });
      return target;
    });
  }

  /**
   * Looks the segments of one value up in memory, and sends nothing. Where most are expected there, that is quicker than
   * `translate`, which has to keep track of each.
   */
  async recall(
    requests: readonly SegmentRequest[],
    { memory, glossary }: ProjectResources,
  ): Promise<(Tagged | undefined)[]> {
    const targets = await memory.recall(requests.map((request) => this.#prepare(request, glossary).key));
    this.countSaved(requests.filter((_, at) => targets[at]));
    return targets;
  }

  /** Records in the usage that these segments of one value did not have to be sent. */
  countSaved(segments: readonly SourceSegment[]): void {
    const charactersSaved = segments.reduce((sum, { source }) => sum + textOf(toPieces(source)).length, 0);
    if (segments[0]) this.options.meter?.record(segments[0].to, { charactersSaved });
  }

  /** Refuses new work, waits until the replies to requests in flight are in memory, and closes the provider. */
  async close(): Promise<void> {
    await this.#dispatcher.drain();
    await Promise.allSettled([...this.#pending.values()].map(({ target }) => target));
    await this.options.provider.close?.();
  }

  /** Aborts the requests in flight, so that `close` does not wait for them. */
  abort(): void {
    this.#dispatcher.abort();
  }

  /**
   * Finds a segment's glossary terms and computes its memory key. The key covers only the terms that occur in the
   * segment, so editing other terms does not invalidate it. Keys are stored: any change to how they are computed makes
   * existing memory miss.
   */
  #prepare(request: SegmentRequest, glossary: Glossary): PreparedRequest {
    const { from, to, source, context, tooLong, maxLength } = request;
    const protection = protectTerms(request, glossary);
    const { followsHints } = this.options.provider;
    const split = this.options.inlineMarkup === 'split' && protection.protected.some(isToken);
    const terms = followsHints
      ? protection.terms.map(({ term, translation, note }) => [term, translation ?? null, note ?? null])
      : protection.terms.length > 0 && [
          toTagged(protection.protected),
          toTagged(protection.restore(protection.protected)),
        ];
    const shortening = tooLong === undefined ? undefined : [tooLong, maxLength ?? null];
    const parts = [this.#identity, this.isPseudo(request), from, to, context, source, terms, split, shortening];
    // A revision of a person's wording answers another question than a plain translation, and has a key of its own.
    const previous = followsHints && request.previous;
    const key = previous ? idOf(...parts, previous.source, previous.target) : idOf(...parts);
    const pieces = followsHints ? toPieces(source) : protection.protected;
    return { request, key, protection, pieces, split: split || Boolean(request.split) };
  }

  /** Looks the segments up in memory, all in one read. `uncached` holds the sources that must be sent. */
  async #recall(
    prepared: readonly PreparedRequest[],
    memory: Memory,
    { fresh }: TranslateOptions,
  ): Promise<{ known: Map<string, Tagged | undefined>; uncached: Set<Tagged> }> {
    const keys = fresh ? [] : prepared.flatMap(({ request, key }) => (request.split ? [] : key));
    const targets = keys.length > 0 ? await memory.recall(keys) : [];
    const known = new Map(keys.map((key, at) => [key, targets[at] ?? this.options.pseudoMemory?.get(key)]));
    return {
      known,
      uncached: new Set(prepared.filter(({ key }) => !known.get(key)).map(({ request }) => request.source)),
    };
  }

  #reuse(request: SegmentRequest, target: Tagged): Tagged {
    this.countSaved([request]);
    return target;
  }

  /** Translates a segment at the provider, and resolves once the result is in memory. */
  async #fetchAndStore(
    prepared: PreparedRequest,
    uncached: Set<Tagged>,
    waiters: Waiters,
    memory: Memory,
  ): Promise<Tagged> {
    const { request, key, protection, pieces, split } = prepared;
    const { from, to, source, context } = request;
    const { followsHints, markup } = this.options.provider;
    const glossary = followsHints
      ? protection.terms.map(({ term, translation, note }) => ({ term, translation, note }))
      : [];
    const roundTrip = new RoundTrip(markup, to, (text, isWhole) => {
      const hints = !followsHints ? {} : isWhole ? this.#hints(request, uncached) : { context };
      return this.#dispatcher.send({ from, to, item: { text, ...hints }, glossary, waiters });
    });
    const reply = await (split ? roundTrip.split(pieces) : roundTrip.whole(pieces));
    const target = toTagged(protection.restore(reply));
    // Pseudo-localization costs nothing, and must never turn up among real translations.
    if (this.isPseudo(request)) this.options.pseudoMemory?.set(key, target);
    else await rememberSoon(memory, { key, from, to, source, context, target, service: this.options.name });
    return target;
  }

  /** The hints for an LLM. A neighbouring segment is left out when it is being sent anyway. */
  #hints(
    { context, maxLength, tooLong, previous, before, after }: SegmentRequest,
    uncached: Set<Tagged>,
  ): Omit<BatchItem, 'text'> {
    const neighbour = (text: Tagged | undefined): string | undefined =>
      text === undefined || uncached.has(text) ? undefined : textOf(toPieces(text));
    const encoded = (text: Tagged): string => encode(toPieces(text), this.options.provider.markup);
    return {
      context,
      maxLength,
      tooLong: tooLong && encoded(tooLong),
      previous: previous && { source: encoded(previous.source), target: encoded(previous.target) },
      before: neighbour(before)?.slice(-NEIGHBOUR_LENGTH).toWellFormed(),
      after: neighbour(after)?.slice(0, NEIGHBOUR_LENGTH).toWellFormed(),
    };
  }
}
