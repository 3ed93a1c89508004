import { sentenceStarts } from '../core/boundaries.ts';
import { append, type Chunk, groupAt, markupPart, type ParsedValue, type Part, rawOf } from '../core/parts.ts';
import { segmenterText } from '../core/sentences.ts';
import type { CutOptions } from '../format.ts';
import { type ExampleCount, messageSerializer, serializeMessage } from './examples.ts';
import { type PluralBranch, pluralBranches } from './plurals.ts';
import { type Choice, isChoice, isCount, type MessagePart, parseMessage } from './syntax.ts';

/** Above this many variants a sentence is not expanded. Its choices stay inline, and are translated separately. */
const MAX_VARIANTS = 150;
/** The number of CLDR plural categories, which bounds the branches of a translated plural. */
const CATEGORIES = 6;

const SERIALIZERS = { inPlural: messageSerializer(true), elsewhere: messageSerializer(false) };

/** The branches that enclose a text, innermost last. */
type Scope = readonly { choice: Choice; key: string; plural?: PluralBranch }[];

/**
 * Parses an ICU message so that each branch is a whole sentence, and each plural has the target's categories. `I have
 * {n, plural, one {a cat} other {# cats}}.` is read as
 * `{n, plural, one {I have a cat.} other {I have # cats.}}`.
 */
export function readIcu(message: string, options: CutOptions): ParsedValue {
  const items = parseMessage(message);
  return { chunks: expandSentences(items, [], options) };
}

function expandSentences(items: readonly MessagePart[], scope: Scope, options: CutOptions): Chunk[] {
  if (!items.some(isChoice)) return [toMessageRun(items, scope, options)];
  // A translation is read in its own language, and has been expanded already. What follows a choice of whole sentences
  // must stay outside it, or the translation would no longer have the structure of its source.
  const textOf = (item: Part): string =>
    segmenterText(item) + (options.from === options.to && isChoice(item) && endsSentence([item]) ? '!' : '');
  const text = items.map(textOf).join('');
  const edges = sentenceStarts(text, options.from).flatMap((start) => [start - Number(text[start - 1] === ' '), start]);
  const chunks: Chunk[] = [];
  for (const sentence of groupAt(items, edges, textOf)) {
    if (canExpand(sentence)) append(chunks, expand(sentence, scope, options));
    else chunks.push(toMessageRun(sentence, scope, options));
  }
  return chunks;
}

function endsSentence(items: readonly MessagePart[]): boolean {
  const last = items.findLast((item) => segmenterText(item).trim() !== '');
  if (last && isChoice(last)) return [...last.branches.values()].every(endsSentence);
  return /\p{Sentence_Terminal}[\p{Pe}\p{Pf}"'\s]*$/u.test(last?.text.slice(-8) ?? '');
}

/** Repeats the sentence inside each branch of one of its choices, and recurses until none is left. */
function expand(items: readonly MessagePart[], scope: Scope, options: CutOptions): Chunk[] {
  // `#` works only directly inside its plural, so selects are expanded first and plurals end up innermost.
  const choices = items.filter(isChoice);
  const choice = choices.find(({ type }) => type === 'select') ?? choices[0];
  if (!choice) return [toMessageRun(items, scope, options)];
  const at = items.indexOf(choice);
  return writeChoice(choice, items, scope, options, (branch, inner) =>
    expand([...items.slice(0, at), ...branch, ...items.slice(at + 1)], inner, options),
  );
}

function writeChoice(
  choice: Choice,
  sentence: readonly MessagePart[],
  scope: Scope,
  options: CutOptions,
  writeBranch: (items: readonly MessagePart[], scope: Scope) => Chunk[],
): Chunk[] {
  const { variable, type, offset, branches } = choice;
  const steps: Scope =
    type === 'select'
      ? [...branches.keys()].map((key) => ({ choice, key }))
      : targetBranches(choice, sentence, scope, options).map((plural) => ({ choice, key: plural.key, plural }));
  const chunks: Chunk[] = [`{${variable}, ${type},${offset ? ` offset:${offset}` : ''}`];
  for (const step of steps) {
    const items = branches.get(step.plural?.sourceKey ?? step.key) ?? [];
    append(chunks, [` ${step.key} {`, ...writeBranch(items, [...scope, step]), '}']);
  }
  return [...chunks, '}'];
}

/** A plural's branches in the target language. Example numbers avoid those already in the sentence. */
function targetBranches(
  { variable, type, offset, branches }: Choice,
  sentence: readonly MessagePart[],
  scope: Scope,
  { from, to }: CutOptions,
): PluralBranch[] {
  const showsCount = (items: readonly MessagePart[]): boolean =>
    flatten(items).some((item) => isCount(item) && item.counts === variable);
  const written = flatten(sentence).flatMap(({ text }) => text.match(/\d+/g) ?? []);
  const taken = new Set([...written.map(Number), ...scope.flatMap(({ plural }) => plural?.example ?? [])]);
  const counted = new Map([...branches].map(([key, items]) => [key, showsCount(items)]));
  return pluralBranches(
    { type: type === 'plural' ? 'cardinal' : 'ordinal', offset, branches: counted },
    from,
    to,
    taken,
  );
}

/** Makes one run of the items. A choice that is still among them becomes a `word` with nested runs. */
function toMessageRun(items: readonly MessagePart[], scope: Scope, options: CutOptions): Chunk {
  const inPlural = scope.at(-1)?.plural !== undefined;
  const parts = items.map((item, at): Part => {
    if (!isChoice(item)) return withExample(item, items[at - 1], scope);
    const inner = writeChoice(item, [item], scope, options, (branch, within) =>
      expandSentences(branch, within, options),
    );
    return { ...markupPart('word', inner.map(rawOf).join('')), inner };
  });
  const container = scope.map(({ choice, key, plural }) => `${choice.variable} ${key} ${plural?.example}`).join('/');
  return {
    raw: serializeMessage(parts, inPlural),
    parts,
    serializer: inPlural ? SERIALIZERS.inPlural : SERIALIZERS.elsewhere,
    container,
  };
}

/** Replaces a count with its branch's example number. A `#` now nested in another choice becomes `{name, number}`. */
function withExample(item: MessagePart, before: MessagePart | undefined, scope: Scope): Part | ExampleCount {
  const step = isCount(item)
    ? scope.findLast(({ choice, plural }) => plural && choice.variable === item.counts)
    : undefined;
  if (!step?.plural || (item.raw !== '#' && step.choice.offset !== 0)) return item;
  const raw = item.raw === '#' && step !== scope.at(-1) ? `{${step.choice.variable}, number}` : item.raw;
  const { example, exact } = step.plural;
  const standsAlone = !/[\w/=@%:.-]/.test(before?.text.slice(-1) ?? '') && !(before && isCount(before)) && example >= 0;
  return standsAlone ? { kind: 'text', raw, text: String(example), example, exact } : markupPart('word', raw);
}

/** Whether the sentence can be moved inside its choices. With an offset, `#` has no named form and cannot be nested. */
function canExpand(sentence: readonly MessagePart[]): boolean {
  const choices = flatten(sentence).filter(isChoice);
  const hasOffset = choices.some(
    (choice) =>
      choice.offset !== 0 && (sentence.filter(isChoice).length > 1 || flatten([choice]).slice(1).some(isChoice)),
  );
  return !hasOffset && !sentence.some(({ raw }) => raw === '#') && variants(sentence) <= MAX_VARIANTS;
}

/** Estimates how many sentences a full expansion would give. */
function variants(items: readonly MessagePart[]): number {
  return items.filter(isChoice).reduce((product, { type, branches }) => {
    const counts = [...branches.values()].map(variants);
    const sum = counts.reduce((total, count) => total + count, 0);
    return product * (type === 'select' ? sum : Math.max(sum, CATEGORIES * (counts.at(-1) ?? 1)));
  }, 1);
}

function flatten(items: readonly MessagePart[]): MessagePart[] {
  return items.flatMap((item) => (isChoice(item) ? [item, ...[...item.branches.values()].flatMap(flatten)] : [item]));
}
