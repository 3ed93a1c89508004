import type { JsonValue } from '../base/json.ts';
import { inPieces } from '../base/steps.ts';
import { giveWay } from '../base/turns.ts';
import { type Answer, ask, type Chain } from './answers.ts';
import type { Field, FieldResult, TranslateOptions } from './field.ts';
import type { CutValue } from './formats/core/cut.ts';
import type { Cut } from './formats/format.ts';
import type { Question, Resources } from './service.ts';
import { textOf, toPieces } from './tagged.ts';
import { Untranslatable } from './untranslatable.ts';

const SHORTENING_ROUNDS = 2;
/** Looking up so many sentences, or handing them to a service, takes a few milliseconds. */
const SENTENCES_A_PIECE = 256;
/** A sentence on its way takes some 4 KB. This many pieces fill the 32 requests that Google takes side by side. */
const PIECES_AT_ONCE = 16;

type Slot = { question: Question; answer?: Answer };

/** The sentences of a value, each with its neighbours. */
export function questionsOf({ from, to, context, maxLength }: Field, { segments }: Cut): Question[] {
  return segments.map(({ text }, at) => ({
    from,
    to,
    context,
    source: text,
    before: segments[at - 1]?.text,
    after: segments[at + 1]?.text,
    maxLength: segments.length === 1 ? maxLength : undefined,
  }));
}

/** The way of one value from its sentences to a checked translation. */
export class FieldTranslation {
  readonly #field: Field;
  readonly #cut: CutValue;
  readonly #chain: Chain;
  readonly #resources: Resources;
  readonly #options: TranslateOptions;
  readonly #slots: Slot[];

  constructor(field: Field, cut: CutValue, setup: { chain: Chain; resources: Resources; options: TranslateOptions }) {
    this.#field = field;
    this.#cut = cut;
    this.#chain = setup.chain;
    this.#resources = setup.resources;
    this.#options = setup.options;
    this.#slots = questionsOf(field, cut).map((question) => ({ question }));
  }

  /** Throws `Untranslatable` when no safe translation can be had. */
  async run(): Promise<FieldResult> {
    await this.#takeApproved();
    await this.#ask(({ question, answer }) => (answer ? undefined : question));
    const value = await this.#shorten(await this.#splice());
    return { ok: true, value, pseudo: this.#slots.some(({ answer }) => answer?.service?.isPseudo(this.#field)) };
  }

  #takeApproved(): Promise<void> {
    return this.#byPiece(this.#slots, async (slots) => {
      const approved = await this.#resources.memory.approved?.(slots.map(({ question }) => question));
      for (const [at, slot] of slots.entries()) {
        const target = approved?.[at];
        if (target === undefined) continue;
        slot.answer = { target };
        this.#chain[0].countSaved(slot.question);
      }
    });
  }

  /** Replaces the answer of each sentence that `pick` gives a question for. */
  #ask(pick: (slot: Slot) => Question | undefined): Promise<void> {
    const picked = this.#slots.flatMap((slot) => {
      const question = pick(slot);
      return question ? [{ slot, question }] : [];
    });
    return this.#byPiece(picked, async (piece) => {
      const questions = piece.map(({ question }) => question);
      const answers = await ask(this.#chain, questions, this.#resources, this.#options);
      for (const [at, { slot, question }] of piece.entries()) Object.assign(slot, { question, answer: answers[at] });
    });
  }

  /** Starts each piece in a turn of its own, and none after one has failed. */
  async #byPiece<T>(items: readonly T[], work: (piece: T[]) => Promise<void>): Promise<void> {
    let next = 0;
    const takeTurns = async (): Promise<void> => {
      while (next < items.length) {
        await giveWay(this.#options);
        this.#options.signal?.throwIfAborted();
        const piece = items.slice(next, next + SENTENCES_A_PIECE);
        next += SENTENCES_A_PIECE;
        if (piece.length > 0) await work(piece);
      }
    };
    const length = Math.min(Math.ceil(items.length / SENTENCES_A_PIECE), PIECES_AT_ONCE);
    await Promise.all(Array.from({ length }, takeTurns)).finally(() => {
      next = items.length;
    });
  }

  /** A reply that the format refuses leaves memory, and is asked for once more with its markup held in place. */
  async #splice(): Promise<JsonValue> {
    for (;;) {
      await giveWay(this.#options);
      const targets = this.#slots.map(({ answer }) => answer?.target);
      const { value, refused } = await inPieces(this.#cut.spliceInSteps(targets), this.#options);
      if (refused.length === 0) return value;
      const slots = new Set(refused.flatMap((at) => this.#slots[at] ?? []));
      await this.#forget([...slots]);
      const hopeless = [...slots].find(({ question }) => question.split);
      if (hopeless) {
        const sentence = JSON.stringify(textOf(toPieces(hopeless.question.source)).slice(0, 60).toWellFormed());
        throw new Untranslatable('unusable', `The translation of ${sentence} would break the field's format`);
      }
      // An approved translation that does not fit here gives way to the service's usual one.
      await this.#ask((slot) =>
        slots.has(slot) ? { ...slot.question, split: Boolean(slot.answer?.service) } : undefined,
      );
    }
  }

  async #forget(slots: readonly Slot[]): Promise<void> {
    const { memory, glossary } = this.#resources;
    const keys = new Set(slots.flatMap(({ question, answer }) => answer?.service?.quote(question, glossary).key ?? []));
    if (keys.size > 0) await memory.forget([...keys]);
  }

  /** Shares the excess out among the sentences that an LLM wrote, and asks for each to be that much shorter. */
  async #shorten(first: JsonValue): Promise<JsonValue> {
    const { maxLength = Number.POSITIVE_INFINITY } = this.#field;
    const room = (answer?: Answer): number =>
      answer?.service?.options.provider.followsHints ? lengthOf(textOf(toPieces(answer.target))) : 0;
    let value = first;
    for (let round = 0; typeof value === 'string' && value.length > maxLength; round++) {
      const length = lengthOf(value);
      if (length <= maxLength) break;
      const total = this.#slots.reduce((sum, { answer }) => sum + room(answer), 0);
      const share = (total - (length - maxLength)) / total;
      if (round === SHORTENING_ROUNDS || share <= 0) {
        throw new Untranslatable('too-long', `The translation has ${length} characters, and at most ${maxLength} fit`);
      }
      await this.#ask(({ question, answer }) => {
        const limit = Math.floor(room(answer) * share + 1e-9);
        return limit > 0 ? { ...question, maxLength: limit, tooLong: answer?.target } : undefined;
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
