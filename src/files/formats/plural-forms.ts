import { pluralBranches } from '../../translate/formats/icu/plurals.ts';
import type { Message } from './format.ts';

export const CATEGORIES: readonly string[] = ['zero', 'one', 'two', 'few', 'many', 'other'];

/** The count as i18next, Rails, vue-i18n and go-i18n write it. */
const COUNT = /\{\{-?\s*count\s*(?:,[^{}]*)?\}\}|%\{count\}|%<count>d|\{count\}|\{\{-?\s*\.(?:Plural)?Count\s*-?\}\}/;
const NAMED_COUNT = /%\((?:count|counter|n|num|number)\)[sdi]|[%$]?\{(?:count|n|num|number)\}|%arg\b/g;
const NUMBER = /%(?:\d\$|\(\w+\))?,?l{0,2}[diu]/.source;
const ANY_NUMBER = new RegExp(`<xliff:g\\b[^<>]*>${NUMBER}</xliff:g>|${NUMBER}`, 'g');

/** One form of a plural in the target language, and the category of the source that it is translated from. */
type TargetForm = Pick<Message, 'count'> & { category: string; sourceCategory: string };

interface PluralSetting {
  from: string;
  to: string;
  type?: Intl.PluralRuleType;
  findCount(text: string): string | undefined;
  /** Categories to have even if the target language does not need them. */
  extra: readonly string[];
}

/** The forms that a plural needs in the target language. `texts` are the source's by category, and include `other`. */
export function targetForms(texts: ReadonlyMap<string, string>, setting: PluralSetting): TargetForm[] {
  const { from, to, type = 'cardinal', findCount, extra } = setting;
  const branches = new Map([...texts].map(([category, text]) => [category, findCount(text) !== undefined]));
  const numbersIn = (text: string): string[] => text.replace(/%\d\$/g, '').match(/\d+/g) ?? [];
  const taken = new Set([...texts.values()].flatMap(numbersIn).map(Number));
  const needed = new Map(pluralBranches({ type, offset: 0, branches }, from, to, taken).map((it) => [it.key, it]));
  return CATEGORIES.flatMap((category) => {
    const branch = needed.get(category);
    if (!branch && !extra.includes(category)) return [];
    const isOwn = texts.has(category) && (!branch || (category === 'zero' && branch.exact));
    const sourceCategory = isOwn ? category : (branch?.sourceKey ?? 'other');
    const example = branch?.example ?? Math.min(CATEGORIES.indexOf(category), 5);
    const placeholder = findCount(texts.get(sourceCategory) ?? '');
    return { category, sourceCategory, count: placeholder === undefined ? undefined : { placeholder, example } };
  });
}

/** The placeholder that a library of keyed messages reserves for the count. */
export function reservedCountIn(text: string): string | undefined {
  return COUNT.exec(text)?.[0];
}

/** In a text that is known to be a plural form: the placeholder of the count, if there is exactly one candidate. */
export function countIn(text: string): string | undefined {
  const found = text.match(NAMED_COUNT) ?? text.match(ANY_NUMBER);
  return found?.length === 1 ? found[0] : undefined;
}

export function categoriesOf(locale: string, type?: Intl.PluralRuleType): string[] {
  return new Intl.PluralRules([locale, 'en'], { type }).resolvedOptions().pluralCategories;
}
