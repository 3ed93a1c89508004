import { setTimeout as sleep } from 'node:timers/promises';
import { yieldToRequests } from '../base/scheduler.ts';
import type { JsonValue } from '../shared/json.ts';
import { type Tagged, textOf, toPieces } from '../shared/tagged.ts';
import { type SegmentResult, type ServiceChain, translateWithFallbacks } from './fallbacks.ts';
import type { Field, FieldResult, HeadStart, TranslateOptions } from './field.ts';
import { segmentField } from './segment-field.ts';
import type { SegmentedField } from './segmented-field.ts';
import type { ProjectResources, SegmentRequest } from './service.ts';
import { Untranslatable } from './untranslatable.ts';

const SHORTENING_ROUNDS = 2;
/** Segments handled between two yields to the event loop. Looking up or queueing this many takes a few milliseconds. */
const SEGMENTS_PER_CHUNK = 128;
/** This many are handled in less time than a yield takes. */
const FEW_SEGMENTS = 8;
/**
 * Bounds memory use, at about 4 KB for each segment in flight. This many chunks still fill Google's 32 concurrent
 * requests.
 */
const CONCURRENT_CHUNKS = 32;

/** How long the other segments wait for those with a head start, which is about what it takes to send a request. */
const HEAD_START_MS = 15;

type TranslationSetup = { chain: ServiceChain; resources: ProjectResources; options: TranslateOptions };

/** The latest request for a segment, and its translation once there is one. */
type SegmentState = { request: SegmentRequest; result?: SegmentResult; isKnown?: boolean };

/**
 * A request for each segment of a value, with its neighbours as context. The field's `maxLength` is passed on only when
 * the value is a single segment.
 */
export function segmentRequestsOf(field: Field, { segments }: SegmentedField): SegmentRequest[] {
  const { from, to, context, maxLength } = field;
  const previous = new Map(field.previous?.map(({ segment, source, target }) => [segment, { source, target }]));
  return segments.map((text, at) => ({
    from,
    to,
    context,
    source: text,
    previous: field.previous && previous.get(text),
    before: segments[at - 1],
    after: segments[at + 1],
    maxLength: segments.length === 1 ? maxLength : undefined,
  }));
}

/** Translates one value. A problem with the value is a result that is not `ok`; a problem with a service is thrown. */
export async function translateField(field: Field, setup: TranslationSetup): Promise<FieldResult> {
  try {
    const segmented = await segmentField(field, setup.options);
    return await new FieldTranslation(field, segmented, setup).run();
  } catch (error) {
    if (error instanceof Untranslatable) return { ok: false, code: error.code, message: error.message };
    throw error;
  }
}

/**
 * Translates one segmented value: applies approved translations, sends the other segments to the services, splices the
 * results back into the value's format, and shortens the outcome if it exceeds `maxLength`.
 */
class FieldTranslation {
  #field: Field;
  readonly #segmented: SegmentedField;
  readonly #chain: ServiceChain;
  readonly #resources: ProjectResources;
  readonly #options: TranslateOptions;
  readonly #segments: SegmentState[];

  constructor(field: Field, segmented: SegmentedField, setup: TranslationSetup) {
    this.#field = field;
    this.#segmented = segmented;
    this.#chain = setup.chain;
    this.#resources = setup.resources;
    this.#options = setup.options;
    this.#segments = segmentRequestsOf(field, segmented).map((request) => ({ request }));
  }

  /** Throws `Untranslatable` when no safe translation can be had. */
  async run(): Promise<FieldResult> {
    const { headStart, fresh } = this.#options;
    // An LLM gets no head start: its hints for a segment depend on the others, and it is too slow for the gain to show.
    const canOverlap = !fresh && !this.#chain.some(({ options }) => options.provider.followsHints);
    if (headStart && canOverlap) await this.#overlap(headStart);
    else await this.#resolve(this.#applyKnown(await headStart?.prepare()));
    const value = await this.#shorten(await this.#splice());
    const pseudo = this.#segments.some(({ result }) => result?.service?.isPseudo(this.#field));
    const targets = this.#targets();
    const { known, isRecorded } = this.#field;
    const hasTargets = known || (isRecorded && (await this.#segmented.splitsDifferently(targets)));
    return { ok: true, value, pseudo, ...(hasTargets && { targets }) };
  }

  /** Asks for the segments that have a head start, and meanwhile looks up and splices the others. */
  async #overlap({ segments, prepare }: HeadStart): Promise<void> {
    const first = new Set(segments.flatMap((at) => this.#segments[at] ?? []));
    const asked = this.#resolve([...first]);
    const hasArrived = await Promise.race([asked.then(() => true), sleep(HEAD_START_MS)]);
    // The requests of the other locales go out first too.
    if (!hasArrived) await yieldToRequests({ background: true });
    const others = this.#applyKnown(await prepare()).filter((segment) => !first.has(segment));
    const meanwhile = this.#resolve(others, true).then(async () => {
      // The final splice then has only the changed paragraphs left to write.
      if ([...first].some(({ result }) => !result)) await this.#segmented.splice(this.#targets());
    });
    await Promise.all([asked, meanwhile]);
  }

  /** Takes in what the caller has already, and returns the segments that are left. */
  #applyKnown(prepared?: Pick<Field, 'known' | 'previous'>): SegmentState[] {
    this.#field = { ...this.#field, ...prepared };
    const { known, previous = [] } = this.#field;
    const wordings = new Map(previous.map(({ segment, source, target }) => [segment, { source, target }]));
    for (const [at, segment] of this.#segments.entries()) {
      const target = known?.[at];
      if (target !== undefined) Object.assign(segment, { result: { target }, isKnown: true });
      else if (wordings.size > 0) segment.request.previous ??= wordings.get(segment.request.source);
    }
    return this.#segments.filter(({ isKnown }) => !isKnown);
  }

  #targets(): (Tagged | undefined)[] {
    return this.#segments.map(({ result }) => result?.target);
  }

  /** Gives each segment its approved translation, or else a machine's. `isMostlyInMemory` reads memory first. */
  async #resolve(segments: readonly SegmentState[], isMostlyInMemory = false): Promise<void> {
    const [service] = this.#chain;
    await this.#inChunks(segments, async (chunk) => {
      const requests = chunk.map(({ request }) => ({ ...request, field: this.#field.name }));
      const approved = (await this.#resources.memory.approved?.(requests)) ?? [];
      service.countSaved(requests.filter((_, at) => approved[at] !== undefined));
      for (const [at, segment] of chunk.entries()) {
        const target = approved[at];
        if (target !== undefined) segment.result = { target };
      }
      if (!isMostlyInMemory) return;
      const left = chunk.filter(({ result }) => !result);
      const recalled = await service.recall(
        left.map(({ request }) => request),
        this.#resources,
      );
      for (const [at, segment] of left.entries()) {
        const target = recalled[at];
        if (target) segment.result = { target, service };
      }
    });
    await this.#translate(({ request, result }) => (result ? undefined : request), segments);
  }

  /** Translates each segment for which `requestFor` returns a request, replacing its earlier result. */
  #translate(
    requestFor: (segment: SegmentState) => SegmentRequest | undefined,
    among: readonly SegmentState[] = this.#segments,
  ): Promise<void> {
    const picked = among.flatMap((segment) => {
      const request = requestFor(segment);
      return request ? [{ segment, request }] : [];
    });
    return this.#inChunks(picked, async (chunk) => {
      const requests = chunk.map(({ request }) => request);
      const results = await translateWithFallbacks(this.#chain, requests, this.#resources, this.#options);
      for (const [at, { segment, request }] of chunk.entries())
        Object.assign(segment, { request, result: results[at] });
    });
  }

  /**
   * Runs `work` on chunks of `items`, several at a time, yielding to requests before each. No chunk starts after one
   * has failed.
   */
  async #inChunks<T>(items: readonly T[], work: (chunk: T[]) => Promise<void>): Promise<void> {
    let next = 0;
    const worker = async (_: unknown, index: number): Promise<void> => {
      for (let isFirst = index === 0; next < items.length; isFirst = false) {
        // Further chunks let the replies to earlier ones go first, which keeps few segments in memory at a time.
        if (items.length > FEW_SEGMENTS) await yieldToRequests(isFirst ? this.#options : { background: true });
        this.#options.signal?.throwIfAborted();
        const chunk = items.slice(next, next + SEGMENTS_PER_CHUNK);
        next += SEGMENTS_PER_CHUNK;
        if (chunk.length > 0) await work(chunk);
      }
    };
    const length = Math.min(Math.ceil(items.length / SEGMENTS_PER_CHUNK), CONCURRENT_CHUNKS);
    await Promise.all(Array.from({ length }, worker)).finally(() => {
      next = items.length;
    });
  }

  /**
   * Builds the translated value. A machine translation that would break the format is deleted from memory and requested
   * once more in `split` mode, which keeps its tokens in place. If that fails too, throws `Untranslatable`.
   */
  async #splice(): Promise<JsonValue> {
    for (;;) {
      await yieldToRequests(this.#options);
      const { value, refused } = await this.#segmented.splice(this.#targets());
      if (refused.length === 0) return value;
      const segments = new Set(refused.flatMap((at) => this.#segments[at] ?? []));
      const known = [...segments].filter(({ isKnown }) => isKnown);
      // The caller writes these itself. Here the source stands in, to find out whether the others are at fault too.
      for (const segment of known) segment.result = undefined;
      if (known.length > 0) continue;
      await this.#forget([...segments]);
      const failedTwice = [...segments].find(({ request }) => request.split);
      if (failedTwice) {
        const sentence = JSON.stringify(textOf(toPieces(failedTwice.request.source)).slice(0, 60).toWellFormed());
        throw new Untranslatable('unusable', `The translation of ${sentence} would break the field's format`);
      }
      // An approved translation that breaks the format is replaced by an ordinary machine translation, not a split one.
      await this.#translate((segment) =>
        segments.has(segment) ? { ...segment.request, split: Boolean(segment.result?.service) } : undefined,
      );
    }
  }

  /** Deletes the machine translations of these segments from memory. */
  async #forget(segments: readonly SegmentState[]): Promise<void> {
    const { memory, glossary } = this.#resources;
    const keys = new Set(
      segments.flatMap(({ request, result }) => result?.service?.quote(request, glossary).key ?? []),
    );
    if (keys.size > 0) await memory.forget([...keys]);
  }

  /**
   * Makes a string fit `maxLength` by asking again for each segment that an LLM wrote, with the same proportion taken
   * off each. Other providers cannot shorten. Throws `Untranslatable` when the text still does not fit.
   */
  async #shorten(first: JsonValue): Promise<JsonValue> {
    const { maxLength = Number.POSITIVE_INFINITY } = this.#field;
    const shortenableLength = (result?: SegmentResult): number =>
      result?.service?.options.provider.followsHints ? lengthOf(textOf(toPieces(result.target))) : 0;
    let value = first;
    for (let round = 0; typeof value === 'string' && value.length > maxLength; round++) {
      const length = lengthOf(value);
      if (length <= maxLength) break;
      const total = this.#segments.reduce((sum, { result }) => sum + shortenableLength(result), 0);
      const ratio = (total - (length - maxLength)) / total;
      if (round === SHORTENING_ROUNDS || ratio <= 0) {
        throw new Untranslatable('too-long', `The translation has ${length} characters, and at most ${maxLength} fit`);
      }
      await this.#translate(({ request, result }) => {
        const limit = Math.floor(shortenableLength(result) * ratio + 1e-9);
        return limit > 0 ? { ...request, maxLength: limit, tooLong: result?.target } : undefined;
      });
      value = await this.#splice();
    }
    return value;
  }
}

/** Length as JSON Schema counts it, in code points. */
function lengthOf(text: string): number {
  return text.length - (text.match(/[\u{10000}-\u{10ffff}]/gu)?.length ?? 0);
}
