import type { Steps } from '../../../base/steps.ts';
import { sentenceStarts } from '../core/boundaries.ts';
import { append, type Chunk, groupAt, markupPart, type Part, type Reading, rawOf } from '../core/parts.ts';
import { shown } from '../core/sentences.ts';
import type { CutOptions } from '../format.ts';
import { type Example, messageDialect, spellMessage } from './examples.ts';
import { type PluralBranch, pluralBranches } from './plurals.ts';
import { type Choice, type Item, isChoice, isCount, parseMessage } from './syntax.ts';

/** A sentence with more variants than this keeps its choices in place, and they are translated apart from it. */
const MAX_VARIANTS = 150;
/** The most branches that a plural can gain. */
const CATEGORIES = 6;

const DIALECTS = { inPlural: messageDialect(true), elsewhere: messageDialect(false) };

/** The branches that lead to a text, the innermost last. */
type Scope = readonly { choice: Choice; key: string; plural?: PluralBranch }[];

/** An ICU message, with each choice widened to its whole sentence and each plural in the target's categories. */
export function* readIcu(message: string, options: CutOptions): Steps<Reading> {
  const items = parseMessage(message);
  yield message.length;
  return { chunks: expandSentences(items, [], options) };
}

function expandSentences(items: readonly Item[], scope: Scope, options: CutOptions): Chunk[] {
  if (!items.some(isChoice)) return [leaf(items, scope, options)];
  const text = items.map(shown).join('');
  const edges = sentenceStarts(text, options.from).flatMap((start) => [start - Number(text[start - 1] === ' '), start]);
  const chunks: Chunk[] = [];
  for (const sentence of groupAt(items, edges, shown)) {
    if (canWiden(sentence)) append(chunks, expand(sentence, scope, options));
    else chunks.push(leaf(sentence, scope, options));
  }
  return chunks;
}

/** Writes the sentence once for each branch of its first choice. */
function expand(items: readonly Item[], scope: Scope, options: CutOptions): Chunk[] {
  // A `#` works only directly inside its plural, so plurals go innermost.
  const choices = items.filter(isChoice);
  const choice = choices.find(({ type }) => type === 'select') ?? choices[0];
  if (!choice) return [leaf(items, scope, options)];
  const at = items.indexOf(choice);
  return writeChoice(choice, items, scope, options, (branch, inner) =>
    expand([...items.slice(0, at), ...branch, ...items.slice(at + 1)], inner, options),
  );
}

function writeChoice(
  choice: Choice,
  sentence: readonly Item[],
  scope: Scope,
  options: CutOptions,
  writeBranch: (items: readonly Item[], scope: Scope) => Chunk[],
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

/** A plural's branches in the target language. Their examples avoid the numbers that the sentence has already. */
function targetBranches(
  { variable, type, offset, branches }: Choice,
  sentence: readonly Item[],
  scope: Scope,
  { from, to }: CutOptions,
): PluralBranch[] {
  const showsCount = (items: readonly Item[]): boolean =>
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

function leaf(items: readonly Item[], scope: Scope, options: CutOptions): Chunk {
  const inPlural = scope.at(-1)?.plural !== undefined;
  const parts = items.map((item, at): Part => {
    if (!isChoice(item)) return withExample(item, items[at - 1], scope);
    const inner = writeChoice(item, [item], scope, options, (branch, within) =>
      expandSentences(branch, within, options),
    );
    return { ...markupPart('word', inner.map(rawOf).join('')), inner };
  });
  const place = scope.map(({ choice, key, plural }) => `${choice.variable} ${key} ${plural?.example}`).join('/');
  return {
    raw: spellMessage(parts, inPlural),
    parts,
    dialect: inPlural ? DIALECTS.inPlural : DIALECTS.elsewhere,
    place,
  };
}

/** Shows a count as its branch's example number. A `#` that is now inside another choice has to name its variable. */
function withExample(item: Item, before: Item | undefined, scope: Scope): Part | Example {
  const step = isCount(item)
    ? scope.findLast(({ choice, plural }) => plural && choice.variable === item.counts)
    : undefined;
  if (!step?.plural || (item.raw !== '#' && step.choice.offset !== 0)) return item;
  const raw = item.raw === '#' && step !== scope.at(-1) ? `{${step.choice.variable}, number}` : item.raw;
  const { example, exact } = step.plural;
  const standsAlone = !/[\w/=@%:.-]/.test(before?.text.slice(-1) ?? '') && !(before && isCount(before)) && example >= 0;
  return standsAlone ? { kind: 'text', raw, text: String(example), example, exact } : markupPart('word', raw);
}

/** A `#` that is less an offset cannot be named, so it must not end up inside another choice. */
function canWiden(sentence: readonly Item[]): boolean {
  const choices = flatten(sentence).filter(isChoice);
  const hasOffset = choices.some(
    (choice) =>
      choice.offset !== 0 && (sentence.filter(isChoice).length > 1 || flatten([choice]).slice(1).some(isChoice)),
  );
  return !hasOffset && !sentence.some(({ raw }) => raw === '#') && variants(sentence) <= MAX_VARIANTS;
}

function variants(items: readonly Item[]): number {
  return items.filter(isChoice).reduce((product, { type, branches }) => {
    const counts = [...branches.values()].map(variants);
    const sum = counts.reduce((total, count) => total + count, 0);
    return product * (type === 'select' ? sum : Math.max(sum, CATEGORIES * (counts.at(-1) ?? 1)));
  }, 1);
}

function flatten(items: readonly Item[]): Item[] {
  return items.flatMap((item) => (isChoice(item) ? [item, ...[...item.branches.values()].flatMap(flatten)] : [item]));
}
