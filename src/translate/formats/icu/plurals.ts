import { LRUCache } from 'lru-cache';

/**
 * A branch of the translated plural: its `key`, the source branch to translate it from, and a number that selects it.
 */
export interface PluralBranch {
  key: string;
  sourceKey: string;
  example: number;
  /** Whether only this number selects the branch, so that a translation may write it as a word. */
  exact: boolean;
}

interface Plural {
  type: Intl.PluralRuleType;
  offset: number;
  /** The keys of the source's branches, each with whether its text shows the count. */
  branches: ReadonlyMap<string, boolean>;
}

const CATEGORIES = ['zero', 'one', 'two', 'few', 'many', 'other'];
/** Candidate examples in order of preference: first those that a translator is likely to leave as digits. */
const NUMBERS = [1, 5, 3, 4, 2, ...Array.from({ length: 105 }, (_, at) => at + 6), 800, 1000, 0, 2.5];

const categories = new LRUCache<string, Map<number, string>>({
  max: 400,
  memoMethod(key) {
    const [locale, type] = key.split(' ') as [string, Intl.PluralRuleType];
    const rules = new Intl.PluralRules([locale, 'en'], { type });
    return new Map([...NUMBERS, 1e6].map((number) => [number, rules.select(number)]));
  },
});

/** The branches that a plural needs in the target language. Examples avoid the `taken` numbers where they can. */
export function pluralBranches(
  { type, offset, branches }: Plural,
  from: string,
  to: string,
  taken: ReadonlySet<number>,
): PluralBranch[] {
  const [source, target] = [categories.memo(`${from} ${type}`), categories.memo(`${to} ${type}`)];
  const sourceKeyOf = (number: number): string => {
    const key = source.get(number) ?? 'other';
    return branches.has(key) ? key : 'other';
  };
  const numbersOf = (key: string): number[] => {
    const all = NUMBERS.filter((number) => target.get(number) === key && !branches.has(`=${number + offset}`));
    return all.some(Number.isInteger) ? all.filter(Number.isInteger) : all;
  };
  const branchFor = (key: string): PluralBranch => {
    const own = numbersOf(key);
    // A category with no ordinary number (only millions, or all taken by `=n` branches) is translated like `other`.
    const numbers = own.length > 0 ? own : numbersOf('other');
    // Prefer a source branch that shows the count: Russian `one` also covers 21, so "One file" would be wrong for it.
    const fit = (number: number): number =>
      Number(branches.get(sourceKeyOf(number)) === true) * 4 +
      Number(!taken.has(number)) * 2 +
      Number(source.get(number) === key);
    const example = numbers.reduce((best, number) => (fit(number) > fit(best) ? number : best), numbers[0] ?? 5);
    return { key, sourceKey: sourceKeyOf(example), example, exact: own.length === 1 && Number.isInteger(example) };
  };
  const needed = new Set([...target.values(), 'other']);
  const exact = [...branches.keys()].filter((key) => key.startsWith('='));
  return [
    ...exact.map((key) => ({ key, sourceKey: key, example: Number(key.slice(1)) - offset, exact: true })),
    ...CATEGORIES.filter((key) => needed.has(key)).map(branchFor),
  ];
}
