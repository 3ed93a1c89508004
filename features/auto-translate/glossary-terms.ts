/** Tells which texts were translated under another glossary than today's. */
import { isObject, type JsonValue, stableId } from 'dragoman-cms/feature';
import type { TranslationServices } from 'dragoman-cms/translation';
import { hasMachineText } from './merge/state.ts';
import type { MergeField } from './merge/types.ts';
import type { Languages } from './plan.ts';

export type Glossary = Awaited<ReturnType<TranslationServices['glossary']>>;

/** A hash of the entries that apply to a source, for `Origin.terms`. Undefined if none does. */
export function hashTerms(source: JsonValue, glossary: Glossary, languages: Languages): string | undefined {
  const terms = termsIn(source, glossary, languages);
  return terms.length > 0 ? stableId(terms).slice(0, 8) : undefined;
}

/**
 * Whether a text needs translating again because the glossary entries for its source have changed. That is so if it
 * lacks the wording of a present entry, or if it is unlocked and has machine sentences that were made under earlier
 * entries.
 */
export function hasOldTerms(field: MergeField, glossary: Glossary, languages: Languages): boolean {
  const { source, value, state, rules } = field;
  const used = state.origin?.terms;
  if ((glossary.isEmpty && !used) || source === undefined || value === undefined || state.status || !rules.text())
    return false;
  if (hashTerms(source, glossary, languages) === used) return false;
  if (used && !state.locked && hasMachineText(state)) return true;
  const text = textOf(value).toLowerCase();
  return termsIn(source, glossary, languages).some(([, wording]) => !text.includes(wording.toLowerCase()));
}

function termsIn(source: JsonValue, glossary: Glossary, languages: Languages): [term: string, wording: string][] {
  const found = glossary.isEmpty ? [] : glossary.find(textOf(source), languages);
  return [...new Map(found.map(({ entry }) => [entry.term, entry.translation ?? entry.term]))].sort();
}

function textOf(value: JsonValue | undefined): string {
  if (Array.isArray(value) || isObject(value)) return Object.values(value).map(textOf).join('\n');
  return typeof value === 'string' ? value : '';
}
