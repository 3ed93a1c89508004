/**
 * The three-way merge of a translation with a change of its source. It has two steps, so that it needs no I/O:
 * `planMerge` says which segments need the machine, and `apply` takes their translations.
 */
import { DragomanError } from '../../base/errors.ts';
import type { Field } from '../field.ts';
import { hasLetter } from '../formats/core/parts.ts';
import { type Tagged, textOf, toPieces } from '../tagged.ts';
import { type Decisions, decide, type Given, type LostText, type MergePolicy, waitingIn } from './decide.ts';
import { type OpenText, openText } from './open.ts';
import { type AlignedText, compact, type StoredText, summarize } from './record.ts';
import { idsFor, type Parsed, parse, type Revision, revise } from './source.ts';
import { type Written, writeIntoSource, writeIntoTranslation } from './write.ts';

export interface MergeOptions extends Omit<MergePolicy, 'redo'> {
  /** Which translations to make again although their source is unchanged. `machine` is all that no person wrote or approved. */
  redo?: 'machine' | MergePolicy['redo'];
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

/** Writes the value, given a translation of each segment that is neither kept nor omitted. */
type Writer = (given: Map<string, Given>) => Promise<Written | undefined>;

const isMachines: MergePolicy['redo'] = ({ editor, isApproved }) => editor === undefined && !isApproved;

/** Plans how `old` follows `field`, the present source. Rejects with an `invalid` error if that cannot be read. */
export async function planMerge(
  old: StoredText | undefined,
  field: Field,
  options: MergeOptions = {},
): Promise<MergePlan> {
  const parsed = await parse(field);
  const open = options.redo === 'machine' && holdsNothing(old, parsed) ? undefined : await openText(old, field);
  return planOpened(old, open, parsed, options);
}

/** `planMerge` for a caller that has opened `old` and parsed the present source already. */
export async function planOpened(
  old: StoredText | undefined,
  open: OpenText | undefined,
  parsed: Parsed,
  options: MergeOptions = {},
): Promise<MergePlan> {
  if (!old || !open) {
    const freshIds = idsFor(parsed.segmented.segments.map(({ text }) => text));
    const isLost = old && old.source !== null && summarize(old).isEdited;
    const lost = isLost ? [{ target: typeof old.value === 'string' ? old.value : JSON.stringify(old.value) }] : [];
    const decisions = {
      kept: [],
      given: waitingIn(old?.record, freshIds),
      omitted: new Set<string>(),
      previous: {},
      lost,
    };
    return toPlan(old, parsed, freshIds, decisions, intoSource(parsed, freshIds, decisions));
  }
  const current = await revise(open.source, parsed);
  const decisions = decide(open, current, { ...options, redo: options.redo === 'machine' ? isMachines : options.redo });
  const plain = withoutArrangement(decisions, open);
  const writePlain = intoSource(parsed, current.ids, plain);
  const needsArrangement = decisions.omitted.size > 0 || decisions.kept.some(({ fits }) => !fits);
  if (!needsArrangement && !open.record.isRewritten) return toPlan(old, parsed, current.ids, decisions, writePlain);

  const isSameFormat = open.source.field.format === parsed.field.format;
  const arranged: Writer = async (given) =>
    isSameFormat ? writeIntoTranslation(open, current, { ...decisions, given }) : undefined;
  // The source's structure is the last resort, and may need more translations. A trial run tells that in time.
  const trial = needsArrangement ? await arranged(filledWithSource(decisions, current)) : undefined;
  if (needsArrangement && !trial) return toPlan(old, parsed, current.ids, plain, writePlain);
  return toPlan(old, parsed, current.ids, decisions, async (given) => {
    const written = trial && given.size === decisions.given.size ? trial : await arranged(given);
    if (written || needsArrangement) return written;
    const flat = await writePlain(given);
    return flat && { ...flat, lost: plain.lost.slice(decisions.lost.length) };
  });
}

/** Whether the old translation need not even be read: it is all the machine's, and no id depends on it. */
function holdsNothing(old: StoredText | undefined, { segmented }: Parsed): boolean {
  const { record } = old ?? {};
  if (!old || !record) return true;
  const ids = idsFor(segmented.segments.map(({ text }) => text));
  const hasRepeats = [...ids, ...record.ids].some((id) => id.includes('-'));
  return (
    !hasRepeats && !record.previous && !summarize(old).isEdited && !record.spans.some(({ isApproved }) => isApproved)
  );
}

/** The decisions that are left if the result takes the source's structure: joins, additions and order are given up. */
function withoutArrangement(decisions: Decisions, { source, target, record }: OpenText): Decisions {
  const dropped = decisions.kept.filter(({ fits, spans }) => !fits && spans.some(({ editor }) => editor));
  const sourceOf = (id: string): string => source.segmented.segments[source.ids.indexOf(id)]?.text ?? '';
  const pairs = dropped.map(({ ids, target: text }) => ({ ids, source: ids.map(sourceOf).join(' '), target: text }));
  const { value } = target.field;
  const whole =
    record.isRewritten && dropped.length === 0
      ? [{ target: typeof value === 'string' ? value : JSON.stringify(value) }]
      : [];
  return {
    kept: decisions.kept.filter(({ fits }) => fits),
    given: decisions.given,
    omitted: new Set(),
    previous: {
      ...Object.fromEntries(pairs.flatMap(({ ids, ...pair }) => ids.map((id) => [id, pair]))),
      ...decisions.previous,
    },
    lost: [...decisions.lost, ...pairs.map(({ ids: _, ...pair }) => pair), ...whole],
  };
}

function intoSource(parsed: Parsed, ids: readonly string[], { kept }: Decisions): Writer {
  const own = new Map(
    kept.map(({ ids: [id], target, spans }) => [
      id,
      { target, span: spans.find(({ editor }) => editor) ?? spans[0] } as Given,
    ]),
  );
  return async (given) =>
    writeIntoSource(
      parsed,
      ids.map((id) => (given.get(id) ?? own.get(id)) as Given),
    );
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
  ids: string[],
  decisions: Decisions,
  write: Writer,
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
    const pair = isNeeded && decisions.previous[id];
    return pair ? { segment: source, ...pair } : [];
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
    // Only in a rewritten value does a sign count as a translation.
    const signs = [...decisions.given].flatMap(([id, { target }]) => (hasLetter(textOf(toPieces(target))) ? [] : id));
    const isRewritten = written.isArranged || signs.length > 0;
    const record = compact({
      format,
      keptPaths: keptPaths && [...keptPaths],
      ids,
      spans: written.spans,
      // A doubtful pairing may hide an order of the person's own.
      isRewritten: isRewritten || written.spans.some(({ doubt, editor }) => doubt && editor) || undefined,
      accepted: [...(old?.record?.accepted ?? []).filter((id) => decisions.omitted.has(id)), ...signs],
      previous: decisions.previous,
    });
    return { text: { source: field.value, value: written.value, record }, lost: [...decisions.lost, ...written.lost] };
  }
  return { segments, needed: needed.filter(Boolean).length, field: { ...field, known, previous }, apply };
}
