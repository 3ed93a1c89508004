import type { Field, Translator } from '../translate/field.ts';
import { cut } from '../translate/formats/index.ts';
import { Untranslatable } from '../translate/untranslatable.ts';
import { openEditedPage, type Recalled } from './edited-page.ts';
import { isUntouched, type Past, sourceMark } from './lineage.ts';
import { fingerprint, type KeptSentence, type Origin } from './lock.ts';
import { madeBy, type Policy, recipeOf, type Step } from './plan.ts';
import type { Sentences } from './sentences.ts';
import type { Target } from './targets.ts';

export interface Workshop {
  translator: Translator;
  sentences: Sentences;
  policy: Policy;
  isPseudo(target: Target): boolean;
}

/** The work that one step needs. Preparing it sends nothing, and tells what will be sent. */
export interface Task {
  field: Field;
  /** Rejects with `Untranslatable` or a `ServiceError`. */
  run(): Promise<Required<Past>>;
}

export async function prepareTask(step: Step, target: Target, workshop: Workshop): Promise<Task> {
  const { unit, text, origin } = step;
  const { format, context, count } = unit;
  const field = {
    value: unit.source,
    format,
    context,
    from: target.from,
    to: target.to,
    placeholders: target.source.entry.placeholders,
  };
  if (count) return pluralTask(field, step, target, workshop);
  if (origin && typeof text === 'string' && typeof origin.source === 'string' && !workshop.policy.force) {
    const old = { ...field, value: origin.source, context: origin.context };
    if (step.work === 'merge') return mergeTask(field, old, step, target, workshop);
    const isReusable =
      origin.by === 'machine' &&
      isUntouched(step) &&
      origin.recipe === recipeOf('machine', { ...unit, source: origin.source }, target, workshop.policy);
    if (isReusable) await workshop.sentences.recover(old, text, 'machine');
  }
  return { field, run: () => translate(field, step, target, workshop) };
}

async function translate(
  field: Field,
  { unit }: Step,
  target: Target,
  { translator, sentences, policy, isPseudo }: Workshop,
): Promise<Required<Past>> {
  const result = await translator.translate(field);
  if (!result.ok) throw new Untranslatable(result.code as Untranslatable['code'], result.message);
  const by = result.pseudo ? 'pseudo' : 'machine';
  const { text, origin } = madeBy(by, unit, String(result.value));
  // Pseudo-localization from a fallback only fills in until the next run.
  const recipe = result.pseudo && !isPseudo(target) ? undefined : recipeOf(by, unit, target, policy);
  // The translation of a single sentence is in the target file, and need not be kept twice.
  const all = await sentences.of(field);
  const kept =
    all.length > 1 || target.source.kind.type === 'page'
      ? all.filter((it): it is KeptSentence => it !== undefined)
      : [];
  return { text, origin: { ...origin, recipe, sentences: kept } };
}

/** The count goes out as a number of the form's own, so that the words around it are declined to fit. */
function pluralTask(plain: Field, step: Step, target: Target, workshop: Workshop): Task {
  const { placeholder = '', example } = step.unit.count ?? {};
  const source = String(plain.value);
  const number = new RegExp(`(?<![\\d{%$]|\\d[.,])${example}(?![.,]?\\d)`, 'g');
  const parts = source.split(placeholder);
  const field = { ...plain, value: parts.join(String(example)) };
  const hasEveryCount = (text: string): boolean => text.match(number)?.length === parts.length - 1;
  if (!hasEveryCount(field.value)) return { field: plain, run: () => translate(plain, step, target, workshop) };
  return {
    field,
    async run() {
      const { text, origin } = await translate(field, step, target, workshop);
      if (!hasEveryCount(String(text))) return translate(plain, step, target, workshop);
      const restored = String(text).replace(number, () => placeholder);
      return { text: restored, origin: { ...origin, seen: fingerprint(restored) } };
    },
  };
}

/** Brings an edited page up to date, but for the person's paragraphs. Where their source has changed, it is stale. */
async function mergeTask(current: Field, old: Field, step: Step, target: Target, workshop: Workshop): Promise<Task> {
  const { sentences, policy } = workshop;
  const [edited, oldSource] = [String(step.text), String(old.value)];
  const page = await openEditedPage(current, {
    oldSource,
    edited,
    oldMachine: await recall(old, step, target, workshop),
    newMachine: await recall(current, step, target, workshop),
  });
  const source = page.isUpToDate ? String(current.value) : page.source;
  await sentences.recover({ ...old, context: current.context }, edited, 'person');
  const field = { ...current, value: source };

  const keptFor = (madeFrom: Pick<Origin, 'source' | 'context' | 'sentences'>, text: string): Required<Past> => {
    const { origin } = madeBy('person', step.unit, text);
    const isCurrent = policy.accept || madeFrom.source === current.value;
    const stale = { source: madeFrom.source, context: madeFrom.context, staleFor: sourceMark(step.unit) };
    return { text, origin: { ...origin, sentences: madeFrom.sentences, ...(!isCurrent && stale) } };
  };
  return {
    field,
    async run() {
      const machine = await translate(field, step, target, workshop);
      const merged = page.isUpToDate ? edited : await page.merge(String(machine.text));
      if (merged === undefined) return keptFor(step.origin as Origin, edited);
      if (merged === machine.text && source === current.value) return machine;
      return keptFor({ ...machine.origin, source }, merged);
    },
  };
}

/** Translates from the lock alone. Pseudo-localization is not kept there, and costs nothing to make again. */
async function recall(field: Field, { origin }: Step, target: Target, workshop: Workshop): Promise<Recalled> {
  if (workshop.isPseudo(target) && !origin?.sentences?.length) {
    const result = await workshop.translator.translate(field);
    if (result.ok) return { text: String(result.value), isWhole: true };
  }
  const known = await workshop.sentences.of(field);
  const { value } = (await cut(field.value, field.format, field)).splice(known.map((it) => it?.text));
  return { text: String(value), isWhole: known.every(Boolean) };
}
