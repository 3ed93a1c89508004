import {
  type Branch,
  canonicalLocale,
  checkFilter,
  DragomanError,
  type Filter,
  yieldToRequests,
} from 'dragoman-cms/feature';
import { configOf, TRANSLATION, type TranslationTarget } from './config.ts';
import { planFor, type TranslationPlan } from './plan.ts';

/** The masters and locales that a bulk run or an export covers. An absent key means all. */
export type Selection = { query?: Filter; type?: string; locales?: string[] };

/** A selected master's plan, and those of its targets that are in the selected locales. */
export type SelectedMaster = { plan: TranslationPlan; targets: TranslationTarget[] };

/** The JSON Schema properties with which a request selects masters. */
export const SELECTION_PROPERTIES = {
  query: { type: 'object', description: 'A MongoDB query that the masters must match.' },
  type: { type: 'string', description: 'Only masters of this type and its subtypes.' },
};

/** Refuses a bad query or an unknown type. Returns the selection with canonical, distinct locales. */
export async function checkSelection(branch: Branch, { query, type, locales }: Selection): Promise<Selection> {
  if (query) checkFilter(query);
  if (type !== undefined && (await branch.dictionary()).get(type)?._type !== 'd:type')
    throw new DragomanError('invalid', `"${type}" is not a known type`);
  return { query, type, locales: locales && [...new Set(locales.map(canonicalLocale))] };
}

/** Yields the masters that have a target in the selection, in order of `_doc`, starting after the id `after`. */
export async function* selectMasters(branch: Branch, selection: Selection, after = ''): AsyncGenerator<SelectedMaster> {
  const { query = {}, type, locales } = selection;
  const ofType = type ? { _type: { $in: (await branch.dictionary()).subtypes(type) } } : {};
  for await (const master of branch.scan({ ...query, $and: [...[query.$and ?? []].flat(), ofType] }, { after })) {
    await yieldToRequests();
    if (master._features[TRANSLATION] || !configOf((await branch.dictionary()).featuresOf(master))) continue;
    const plan = await planFor(branch, master);
    const targets = plan.targets.filter(({ locale }) => locales?.includes(locale) ?? true);
    if (targets.length > 0) yield { plan, targets };
  }
}
