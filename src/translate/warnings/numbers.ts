/** Compares the numbers of a sentence and its translation by value, however each language writes them. */

/** A number as it is written, with the values that it may stand for. */
type Numeral = { written: string; values: string[] };

/** Digits with their separators: `1,200.50`, `1 200`, `10:30`, `10h30`. A space only separates thousands. */
const NUMERAL = /\d{1,3}(?:[ \u00a0\u2009\u202f]\d{3})+(?!\d)(?:[.,]\d+)?|\d+(?:[.,:'’h]\d+)*/g;
/** A whole part in groups of thousands, or of lakhs as in India, and then a fraction if there is one. */
const GROUPED = /^([1-9]\d{0,2}([^\d:h])(?:\d{2,3}\2)*\d{3})(?:(?!\2)[.,](\d+))?$/;
const HALF_DAY = /^\s?([ap])\.?\s?m\b/i;
/** These languages write months and small counts in digits, where others use words. */
const DIGITS_FOR_WORDS = /^(ja|ko|zh|vi)\b/;

/** The numbers that only the source has, and those that only the translation has, as each is written. */
export function compareNumbers(
  source: { text: string; locale: string },
  target: { text: string; locale: string },
): { missing: string[]; extra: string[] } {
  const [ours, theirs] = [numeralsIn(source.text, source.locale), numeralsIn(target.text, target.locale)];
  const unmatched = (numerals: Numeral[], others: Numeral[], locale: string): string[] => {
    const known = new Set(others.flatMap(({ written, values }) => [`=${written}`, ...values]));
    const mayBeWord = ({ values }: Numeral): boolean =>
      DIGITS_FOR_WORDS.test(locale) && Number.isInteger(Number(values[0])) && Number(values[0]) <= 12;
    const lone = numerals.filter((it) => !known.has(`=${it.written}`) && !it.values.some((value) => known.has(value)));
    return [...new Set(lone.filter((it) => !mayBeWord(it)).map(({ written }) => written))];
  };
  return { missing: unmatched(ours, theirs, source.locale), extra: unmatched(theirs, ours, target.locale) };
}

function numeralsIn(given: string, locale: string): Numeral[] {
  const text = withAsciiDigits(given);
  return [...text.matchAll(NUMERAL)].flatMap(({ 0: written, index }): Numeral[] => {
    const groups = written.split(/\D/);
    const [, whole, separator, fraction] = GROUPED.exec(written) ?? [];
    // `1,500` is one and a half in German, and fifteen hundred in English.
    const isDecimal = groups.length === 2 && separator && separator === decimalSeparatorOf(locale);
    if (whole && !isDecimal) return [{ written, values: [decimal(whole.replace(/\D/g, ''), fraction)] }];
    // A date or a version, whose parts another language may put in another order.
    if (groups.length > 2) return groups.map((group) => ({ written: group, values: [decimal(group)] }));
    const [first = '', second] = groups;
    const values = [decimal(first, second)];
    const half = HALF_DAY.exec(text.slice(index + written.length, index + written.length + 8))?.[1]?.toLowerCase();
    if (half) values.push(decimal(String((Number(first) % 12) + (half === 'p' ? 12 : 0)), second));
    return [{ written, values }];
  });
}

/** One spelling for each value, kept as text so that long numbers are not rounded. */
function decimal(whole: string, fraction = ''): string {
  let end = fraction.length;
  while (fraction[end - 1] === '0') end--;
  return whole.replace(/^0+(?=\d)/, '') + (end > 0 ? `.${fraction.slice(0, end)}` : '');
}

function decimalSeparatorOf(locale: string): string | undefined {
  const parts = new Intl.NumberFormat(locale, { numberingSystem: 'latn' }).formatToParts(1.5);
  return parts.find(({ type }) => type === 'decimal')?.value;
}

/** Unicode keeps each script's digits in order from zero, so a digit's value is its distance from the start of its run. */
function withAsciiDigits(text: string): string {
  const toAscii = (digit: string): string => {
    const code = digit.codePointAt(0) ?? 0;
    let zero = code;
    while (/\p{Nd}/u.test(String.fromCodePoint(zero - 1))) zero--;
    return String((code - zero) % 10);
  };
  return text
    .replace(/(?![0-9])\p{Nd}/gu, toAscii)
    .replace(/[٫．]/g, '.')
    .replaceAll('٬', "'");
}
