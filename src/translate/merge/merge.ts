/**
 * The three-way merge of a translation with a change of its source. It has two steps, so that it needs no I/O:
 * `planMerge` says which segments need the machine, and `apply` takes their translations.
 */
import { isDeepStrictEqual } from 'node:util';
import { DragomanError } from '../../base/errors.ts';
import type { JsonValue } from '../../shared/json.ts';
import { type Tagged, textOf, toPieces } from '../../shared/tagged.ts';
import type { Field } from '../field.ts';
import { hasLetter } from '../formats/core/parts.ts';
import { authorOf, type Decisions, decide, type Given, type LostText, type MergePolicy, waitingIn } from './decide.ts';
import { taggedOf } from './markup.ts';
import { answersOf, type OpenText, openText, parseSource } from './open.ts';
import { type AlignedText, compact, pairOf, type StoredText, summarize } from './record.ts';
import { hashOf, idsOf, nodesById, type Parsed, parse, type Revision, readSource, revise } from './source.ts';
import { inlinesOf } from './tree.ts';
import { type Written, writeIntoSource, writeIntoTranslation } from './write.ts';

interface MergeOptions extends Omit<MergePolicy, 'redo'> {
  /** Which translations to make again although their source is unchanged: the name of a rule, or a function. */
  redo?: keyof typeof REDO_RULES | MergePolicy['redo'];
}

export interface MergePlan {
  /** The segments of the new source, in order. */
  segments: { id: string; source: Tagged; isNeeded: boolean }[];
  /** How many of them need the machine. */
  needed: number;
  /** The field to give a translator, which then sends only those. */
  field: Field;
  /** `targets` is parallel to `segments`. Rejects with an `invalid` error if a needed one is missing or unusable. */
  apply(targets: readonly (Tagged | undefined)[] | undefined): Promise<{ text: AlignedText; lost: LostText[] }>;
}

/** One way to make the new value. `write` takes a translation of each segment that is neither kept nor omitted. */
interface Strategy {
  ids: string[];
  decisions: Decisions;
  write(given: Map<string, Given>): Promise<Written | undefined>;
}

/** `machine` is all that no person wrote or approved, and `untranslated` all that equals its source. */
const REDO_RULES = {
  machine: ({ editor, isApproved }) => editor === undefined && !isApproved,
  untranslated: ({ source, target }) => target === source,
} satisfies Record<string, MergePolicy['redo']>;

/** Plans how `old` follows `field`, the present source. Rejects with an `invalid` error if that cannot be read. */
export async function planMerge(
  old: StoredText | undefined,
  field: Field,
  options: MergeOptions = {},
): Promise<MergePlan> {
  const parsed = await parse(field);
  if (options.redo !== 'machine' || !isAllMachineText(old))
    return planOpened(old, await openText(old, field), parsed, options);
  const ids = await idsAfter(old, parsed);
  return toPlan(old, parsed, intoSource(parsed, ids, startAfresh(old, ids)));
}

/** `planMerge` for a caller that has opened `old` and parsed the present source already. */
export async function planOpened(
  old: StoredText | undefined,
  open: OpenText | undefined,
  parsed: Parsed,
  options: MergeOptions = {},
): Promise<MergePlan> {
  if (!open) {
    const ids = idsOf(parsed);
    return toPlan(old, parsed, intoSource(parsed, ids, startAfresh(old, ids)));
  }
  const current = await revise(open.source, parsed);
  const redo = typeof options.redo === 'string' ? REDO_RULES[options.redo] : options.redo;
  const decisions = decide(open, current, { ...options, redo });
  return toPlan(old, parsed, await chooseStrategy(open, current, decisions));
}

/** Whether the old translation need not even be read, as it is all the machine's. */
function isAllMachineText(old: StoredText | undefined): boolean {
  if (!old?.record) return true;
  return !old.record.previous && !summarize(old).isEdited && !old.record.spans.some(({ isApproved }) => isApproved);
}

/**
 * The ids of the present source's segments. Only those of repeated sentences depend on the old source, which is read
 * only if one of them has come or gone, or the sentences that both sources have are in another order.
 */
async function idsAfter(old: StoredText | undefined, parsed: Parsed): Promise<string[]> {
  const ids = idsOf(parsed);
  if (!old?.record) return ids;
  const repeated = new Set([...ids, ...old.record.ids].filter((id) => id !== hashOf(id)).map(hashOf));
  if (repeated.size === 0) return ids;
  const isRepeated = (id: string): boolean => repeated.has(hashOf(id));
  const earlier = old.record.ids.filter(isRepeated);
  const orderOf = (own: readonly string[], others: readonly string[]): string => {
    const shared = new Set([...repeated, ...others]);
    return String(own.map(hashOf).filter((hash) => shared.has(hash)));
  };
  if (orderOf(old.record.ids, ids) === orderOf(ids, old.record.ids))
    return ids.map((id) => (isRepeated(id) ? (earlier.shift() as string) : id));
  const before = await parseSource(old, parsed.field);
  return before ? (await revise(await readSource(before, old.record.ids), parsed)).ids : ids;
}

/** The decisions when there is no old translation, or none that can be read. */
function startAfresh(old: StoredText | undefined, ids: readonly string[]): Decisions {
  const isLost = old && old.source !== null && summarize(old).isEdited;
  const lost = isLost ? [wholeOf(old.value)] : [];
  return { kept: [], given: waitingIn(old?.record, ids), omitted: new Set(), previous: {}, lost };
}

/** A person's structure is kept if it can be. The source's is the last resort. */
async function chooseStrategy(open: OpenText, current: Revision, decisions: Decisions): Promise<Strategy> {
  const { ids } = current;
  const isRearranged = open.record.isRewritten === true && !differsInWordingOnly(open);
  const plain = intoSource(current, ids, withoutArrangement(decisions, open, isRearranged));
  if (open.source.field.format !== current.field.format) return plain;
  const write: Strategy['write'] = (given) => writeIntoTranslation(open, current, { ...decisions, given });
  // If `plain` needs translations that `write` does not, the choice cannot wait for them. A trial run makes it now.
  if (decisions.omitted.size > 0 || decisions.kept.some(({ fits }) => !fits)) {
    const trial = await write(filledWithSource(decisions, current));
    if (!trial) return plain;
    // With nothing from the machine, the trial is the result.
    return { ids, decisions, write: async (given) => (given.size === decisions.given.size ? trial : write(given)) };
  }
  if (!isRearranged) return plain;
  return { ids, decisions, write: async (given) => (await write(given)) ?? plain.write(given) };
}

/** Whether the translation is exactly its source with each sentence replaced, beyond doubt. */
function differsInWordingOnly({ source, target, spans }: OpenText): boolean {
  if ([...spans.values()].some(({ doubt }) => doubt)) return false;
  const answers = new Map(answersOf(spans).map(({ ids, sentences }) => [ids.join(), inlinesOf(sentences)]));
  const targets = [...nodesById(source)].map(([id, { inline }]) => {
    const answer = answers.get(id);
    return answer ? taggedOf(answer, inline?.sentence).target : undefined;
  });
  return isDeepStrictEqual(source.segmented.splice(source.field.to, targets).value, target.field.value);
}

/** The decisions that are left if the result takes the source's structure: joins, additions and order are given up. */
function withoutArrangement(decisions: Decisions, { source, target }: OpenText, isRearranged: boolean): Decisions {
  const [previous, lost] = [{ ...decisions.previous }, [...decisions.lost]];
  const sentences = nodesById(source);
  const dropped = decisions.kept.filter(({ fits, spans }) => !fits && authorOf(spans).editor);
  for (const { ids, target: text } of dropped) {
    const pair = { source: ids.map((id) => sentences.get(id)?.inline?.sentence?.text).join(' '), target: text };
    for (const id of ids) previous[id] ??= pair;
    lost.push(pair);
  }
  if (isRearranged && dropped.length === 0) lost.push(wholeOf(target.field.value));
  return {
    kept: decisions.kept.filter(({ fits }) => fits),
    given: decisions.given,
    omitted: new Set(),
    previous,
    lost,
  };
}

function wholeOf(value: JsonValue): LostText {
  return { target: typeof value === 'string' ? value : JSON.stringify(value) };
}

function intoSource(parsed: Parsed, ids: string[], decisions: Decisions): Strategy {
  const kept = new Map(decisions.kept.map(({ ids: [id], target, spans }) => [id, { target, span: authorOf(spans) }]));
  const write: Strategy['write'] = async (given) => {
    const written = writeIntoSource(
      parsed,
      ids.map((id) => (given.get(id) ?? kept.get(id)) as Given),
    );
    return written && { ...written, lost: decisions.lost };
  };
  return { ids, decisions, write };
}

function neededIn(ids: readonly string[], { kept, given, omitted }: Decisions): boolean[] {
  const answered = new Set(kept.flatMap((answer) => answer.ids));
  return ids.map((id) => !answered.has(id) && !given.has(id) && !omitted.has(id));
}

function filledWithSource(decisions: Decisions, { ids, segmented }: Revision): Map<string, Given> {
  const given = new Map(decisions.given);
  for (const [at, isNeeded] of neededIn(ids, decisions).entries())
    if (isNeeded) given.set(ids[at] as string, { target: segmented.segments[at]?.text ?? '', span: { ids: [] } });
  return given;
}

function toPlan(
  old: StoredText | undefined,
  { field, segmented }: Parsed,
  { ids, decisions, write }: Strategy,
): MergePlan {
  const needed = neededIn(ids, decisions);
  const segments = segmented.segments.map(({ text }, at) => ({
    id: ids[at] as string,
    source: text,
    isNeeded: needed[at] as boolean,
  }));
  const kept = new Map(decisions.kept.flatMap(({ ids: [id], target, fits }) => (fits ? [[id, target] as const] : [])));
  const known = segments.map(({ id, source, isNeeded }) =>
    isNeeded ? undefined : (decisions.given.get(id)?.target ?? kept.get(id) ?? source),
  );
  const previous = segments.flatMap(({ id, source, isNeeded }) => {
    const pair = decisions.previous[id];
    return isNeeded && pair ? { segment: source, ...pairOf(pair) } : [];
  });

  async function apply(
    targets: readonly (Tagged | undefined)[] = [],
  ): Promise<{ text: AlignedText; lost: LostText[] }> {
    const given = new Map(decisions.given);
    for (const [at, { id, isNeeded }] of segments.entries()) {
      const target = targets[at];
      if (!isNeeded) continue;
      if (target === undefined) throw new DragomanError('invalid', `Segment ${id} needs a translation`);
      given.set(id, { target, span: { ids: [id] } });
    }
    const written = await write(given);
    if (!written) throw new DragomanError('invalid', "The translation would break the field's format");
    const { format, keptPaths } = field;
    // A sign (see `signs.ts`) counts as a translation only in a value that a person has rewritten.
    const signs = [...decisions.given].flatMap(([id, { target }]) => (hasLetter(textOf(toPieces(target))) ? [] : id));
    const record = compact({
      format,
      keptPaths: keptPaths?.slice(),
      ids,
      spans: written.spans,
      // A doubtful pairing may hide an order of the person's own.
      isRewritten:
        signs.length > 0 || written.spans.some(({ doubt, editor }) => doubt && editor) ? true : written.isArranged,
      accepted: [...(old?.record?.accepted ?? []).filter((id) => decisions.omitted.has(id)), ...signs],
      previous: decisions.previous,
    });
    return { text: { source: field.value, value: written.value, record }, lost: written.lost };
  }
  return { segments, needed: needed.filter(Boolean).length, field: { ...field, known, previous }, apply };
}
