import { idOf } from '../base/ids.ts';
import type { JsonObject } from '../base/json.ts';
import type { Glossary } from '../shared/glossary.ts';
import { Demand } from './dispatch/demand.ts';
import { Dispatcher, type DispatchOptions } from './dispatch/dispatcher.ts';
import type { TranslateOptions } from './field.ts';
import { type Memory, rememberSoon, type Sentence } from './memory.ts';
import type { Price } from './meter.ts';
import type { BatchItem, Pair } from './providers/provider.ts';
import { type Glossed, protect } from './sentence/protect.ts';
import { RoundTrip } from './sentence/round-trip.ts';
import { encode } from './sentence/wire.ts';
import { isToken, type Tagged, textOf, toPieces, toTagged } from './tagged.ts';

const NEIGHBOUR_LENGTH = 300;

interface ServiceOptions extends DispatchOptions {
  /** The provider's type and config. Of the config, only `model` and `instructions` count towards memory keys. */
  identity: { type: string; config?: JsonObject };
  /** `split` sends only the text between inline tags. */
  inlineMarkup?: 'whole' | 'split';
  price?: Price;
  /** Keeps pseudo-localization by memory key, so that a run counts each sentence once however it is timed. */
  pseudoMemory?: Map<string, Tagged>;
}

/** A sentence to translate, with what may help. */
export type Question = Sentence & {
  before?: Tagged;
  after?: Tagged;
  maxLength?: number;
  /** An earlier translation that was longer than `maxLength`. */
  tooLong?: Tagged;
  /** Asks the provider anew, with inline markup held in place. The answer replaces the one in memory. */
  split?: boolean;
};

/** What a project brings to a service. */
export type Resources = { memory: Memory; glossary: Glossary };

type Prepared = { question: Question; key: string; glossed: Glossed; split: boolean };
type Flight = { demand: Demand; target: Promise<Tagged> };

/** One provider as it is set up. All its translators share it, so that a sentence is paid for once. */
export class TranslationService {
  readonly options: ServiceOptions;
  readonly #identity: string;
  readonly #dispatcher: Dispatcher;
  readonly #flights = new Map<string, Flight>();

  constructor(options: ServiceOptions) {
    const { type, config } = options.identity;
    this.options = options;
    this.#identity = idOf(type, config?.model, config?.instructions, options.formality);
    this.#dispatcher = new Dispatcher(options);
  }

  isPseudo({ from, to }: Pair): boolean {
    return this.options.provider.isPseudo?.(from, to) ?? false;
  }

  /** The memory key of a sentence, and how many characters sending it would take. */
  quote(question: Question, glossary: Glossary): { key: string; characters: number } {
    const { key, glossed, split } = this.#prepare(question, glossary);
    const { followsHints, markup } = this.options.provider;
    const pieces = followsHints ? toPieces(question.source) : glossed.protected;
    return { key, characters: encode(pieces, split ? 'none' : markup).length };
  }

  /** Gives each sentence of one value from another caller's request, from memory or from the provider. */
  translate(
    questions: readonly Question[],
    { memory, glossary }: Resources,
    options: TranslateOptions,
  ): Promise<Tagged>[] {
    // A flight begins before memory is read and ends after it is written, which leaves no moment to pay twice in.
    const own: Prepared[] = [];
    const recalled = Promise.resolve().then(() => this.#recall(own, memory, options));
    return questions.map((question) => {
      const prepared = this.#prepare(question, glossary);
      const name = `${prepared.key} ${question.split ? 'split' : Boolean(options.fresh)}`;
      const shared = this.#flights.get(name);
      if (shared) {
        shared.demand.join(options);
        return shared.target.then((target) => this.#saved(question, target));
      }
      const demand = new Demand();
      demand.join(options);
      own.push(prepared);
      const target = recalled
        .then(({ known, missing }) => {
          const remembered = known.get(prepared.key);
          return remembered ? this.#saved(question, remembered) : this.#ask(prepared, missing, demand, memory);
        })
        .finally(() => this.#flights.delete(name));
      this.#flights.set(name, { demand, target });
      return target;
    });
  }

  /** Counts a sentence that did not have to be sent. */
  countSaved({ to, source }: Sentence): void {
    this.options.meter?.record(to, { charactersSaved: textOf(toPieces(source)).length });
  }

  /** Refuses new work, lets the requests under way reach memory, and closes the provider. */
  async close(): Promise<void> {
    await this.#dispatcher.drain();
    await Promise.allSettled([...this.#flights.values()].map(({ target }) => target));
    await this.options.provider.close?.();
  }

  /** Gives up the requests under way, which a `close` would wait for. */
  abort(): void {
    this.#dispatcher.abort();
  }

  #prepare(question: Question, glossary: Glossary): Prepared {
    const { from, to, source, context, tooLong, maxLength } = question;
    const glossed = protect(question, glossary);
    const { followsHints } = this.options.provider;
    const split = this.options.inlineMarkup === 'split' && glossed.protected.some(isToken);
    const terms = followsHints
      ? glossed.terms.map(({ term, translation, note }) => [term, translation ?? null, note ?? null])
      : glossed.terms.length > 0 && [toTagged(glossed.protected), toTagged(glossed.restore(glossed.protected))];
    const shortening = tooLong === undefined ? undefined : [tooLong, maxLength ?? null];
    const key = idOf(this.#identity, this.isPseudo(question), from, to, context, source, terms, split, shortening);
    return { question, key, glossed, split: split || Boolean(question.split) };
  }

  async #recall(
    sentences: readonly Prepared[],
    memory: Memory,
    { fresh }: TranslateOptions,
  ): Promise<{ known: Map<string, Tagged | undefined>; missing: Set<Tagged> }> {
    const keys = fresh ? [] : sentences.flatMap(({ question, key }) => (question.split ? [] : key));
    const targets = keys.length > 0 ? await memory.recall(keys) : [];
    const known = new Map(keys.map((key, at) => [key, targets[at] ?? this.options.pseudoMemory?.get(key)]));
    return {
      known,
      missing: new Set(sentences.filter(({ key }) => !known.get(key)).map(({ question }) => question.source)),
    };
  }

  #saved(question: Question, target: Tagged): Tagged {
    this.countSaved(question);
    return target;
  }

  async #ask(prepared: Prepared, missing: Set<Tagged>, demand: Demand, memory: Memory): Promise<Tagged> {
    const { question, key, glossed, split } = prepared;
    const { from, to, source, context } = question;
    const { followsHints, markup } = this.options.provider;
    const glossary = followsHints
      ? glossed.terms.map(({ term, translation, note }) => ({ term, translation, note }))
      : [];
    const trip = new RoundTrip(markup, (text, isWhole) => {
      const hints = !followsHints ? {} : isWhole ? this.#hints(question, missing) : { context };
      return this.#dispatcher.send({ from, to, item: { text, ...hints }, glossary, demand });
    });
    const pieces = followsHints ? toPieces(source) : glossed.protected;
    const target = toTagged(glossed.restore(await (split ? trip.split(pieces) : trip.whole(pieces))));
    // Pseudo-localization costs nothing, and must never turn up among real translations.
    if (this.isPseudo(question)) this.options.pseudoMemory?.set(key, target);
    else await rememberSoon(memory, { key, from, to, source, context, target, service: this.options.name });
    return target;
  }

  /** A neighbour is a hint only when it is not being sent anyway. */
  #hints({ context, maxLength, tooLong, before, after }: Question, missing: Set<Tagged>): Omit<BatchItem, 'text'> {
    const neighbour = (text: Tagged | undefined): string | undefined =>
      text === undefined || missing.has(text) ? undefined : textOf(toPieces(text));
    return {
      context,
      maxLength,
      tooLong: tooLong && encode(toPieces(tooLong), this.options.provider.markup),
      before: neighbour(before)?.slice(-NEIGHBOUR_LENGTH).toWellFormed(),
      after: neighbour(after)?.slice(0, NEIGHBOUR_LENGTH).toWellFormed(),
    };
  }
}
