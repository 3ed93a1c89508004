import { isObject, type JsonValue } from '../../shared/json.ts';
import { parseLocale, writtenLanguage } from '../../shared/locale.ts';
import { isNamed } from '../../shared/text-keys.ts';
import type { ParsedValue } from './core/parts.ts';
import type { CutOptions, FormatName } from './format.ts';
import { isBlock } from './html/elements.ts';
import { isDirection } from './prose/settings.ts';

type Languages = Pick<CutOptions, 'from' | 'to'>;
type Direction = 'ltr' | 'rtl';

const RIGHT_TO_LEFT = /-(?:Arab|Hebr|Thaa|Nkoo|Syrc|Adlm|Rohg|Mand|Samr)$/;

const KEPT_ELEMENT = /<(?<kept>pre|code|script|style|textarea|svg|math)\b(?:(?!<\k<kept>)[\s\S])*?<\/\k<kept>>/.source;
const MARKDOWN_CODE = /(?<fence>```+|~~~+)[\s\S]*?(?:\k<fence>|$)|`[^`\n]*`/.source;
/** A start tag, and the text after it. */
const TAG = /<(?<name>[a-z][\w:-]*)(?:\s[^<>]*)?>(?=(?<text>[^<]{0,200})(?<closes><\/)?)/.source;
const TAGS = {
  markup: new RegExp(`${KEPT_ELEMENT}|${TAG}`, 'gi'),
  markdown: new RegExp(`${MARKDOWN_CODE}|${KEPT_ELEMENT}|${TAG}`, 'gi'),
};
/** Inside a JSON string, quotes are escaped. */
const DIRECTION_IN_TAG = /(\sdir\s*=\s*\\?["']?|[\s"';]direction\s*:\s*)(ltr|rtl)\b/gi;
const DIRECTION_IN_JSON = /("(?:dir|direction|textDirection)"\s*:\s*")(ltr|rtl)(?=")/g;
const LANGUAGE_IN_TAG = /(\s(?:xml:)?lang\s*=\s*["']?)([\w-]+)/gi;
const FRONT_MATTER = /^\ufeff?(---|\+\+\+)\s[\s\S]*?\n\1/;
const LANGUAGE_IN_FRONT_MATTER = /^(lang(?:uage)? ?[:=] *["']?)([\w-]+)/gm;
const DIRECTION_IN_FRONT_MATTER = /^(dir(?:ection)? ?[:=] *["']?)(ltr|rtl)\b/gm;
const NAMES_LANGUAGE = /\blang(?:uage)?\s*[:=]/i;
const KEEPS_DIRECTION = /^<bd[io]\b|\stranslate=\\?["']?no\b|\bnotranslate\b/i;

function directionOf(locale: string): Direction {
  return RIGHT_TO_LEFT.test(writtenLanguage(locale)) ? 'rtl' : 'ltr';
}

/**
 * Parses a value that is just `ltr` or `rtl`. Nothing is sent: if it is the source language's direction, it becomes the
 * target's.
 */
export function readDirection(value: string, { from, to }: Languages): ParsedValue {
  return { chunks: [value], untranslated: value === directionOf(from) ? directionOf(to) : value };
}

/** Whether a reader's result depends on the target: each language has its own plural branches and spelling of a slug. */
export function isReadForTarget(format: FormatName, { textKeys }: CutOptions): boolean {
  return format === 'icu' || format === 'direction' || format === 'slug' || isNamed('slug', textKeys);
}

/** Returns a function that applies `followTarget` to a translation of `source`, if there can be anything to change. */
export function targetFollower(
  source: JsonValue,
  { format, from, textKeys }: CutOptions & { format: FormatName },
): (translated: JsonValue, to: string) => JsonValue {
  const mayNameLanguage = isNamed('slug', textKeys) || (typeof source === 'string' && NAMES_LANGUAGE.test(source));
  return (translated, to) =>
    mayNameLanguage || directionOf(from) !== directionOf(to)
      ? followTarget(translated, format, { from, to })
      : translated;
}

/**
 * Gives a translated value the target's writing direction wherever it states the source's, and the target's language
 * where its root or a block states the source's. Code, and whatever is marked as being in another direction, stays.
 */
function followTarget(value: JsonValue, format: FormatName, languages: Languages): JsonValue {
  const [from, to] = [directionOf(languages.from), directionOf(languages.to)];
  if (typeof value !== 'string') return from === to ? value : turnNodes(value, from, to);
  if (format === 'text' || format === 'slug') return value;
  const turn = (_: string, start: string, found: string): string => start + (found.toLowerCase() === from ? to : found);
  const rename = (_: string, start: string, found: string): string =>
    start + (languageOf(found) === languageOf(languages.from) ? languages.to : found);
  const isMarkdown = format === 'markdown' || format === 'mdx';
  const first = value.search(/<[a-z]/i);
  const followed = value.replace(isMarkdown ? TAGS.markdown : TAGS.markup, (tag: string, ...rest: unknown[]) => {
    const { name = '', text = '', closes } = rest.at(-1) as Record<string, string | undefined>;
    if (!name || KEEPS_DIRECTION.test(tag)) return tag;
    // A direction around a number, as in `<span dir="ltr">+1 555</span>`, is there for the number's sake.
    if (closes && /\d/.test(text) && !/\p{L}/u.test(text)) return tag;
    const turned = tag.replace(DIRECTION_IN_TAG, turn);
    const isDocument = /^(?:html|mjml)$/i.test(name);
    const isRoot = rest.at(-3) === first && wrapsAll(value, first, name);
    if (!isRoot && !isBlock(name.toLowerCase())) return turned;
    const renamed = turned.replace(LANGUAGE_IN_TAG, rename);
    return isDocument && to === 'rtl' && !/\sdir\s*=/i.test(tag) ? `${renamed.slice(0, -1)} dir="rtl">` : renamed;
  });
  if (format === 'json') return followed.replace(DIRECTION_IN_JSON, turn);
  if (!isMarkdown) return followed;
  return followed.replace(FRONT_MATTER, (matter) =>
    matter.replace(LANGUAGE_IN_FRONT_MATTER, rename).replace(DIRECTION_IN_FRONT_MATTER, turn),
  );
}

function languageOf(locale: string): string | undefined {
  return parseLocale(locale)?.locale.split('-')[0];
}

/** Whether the value starts with the tag at `start`, but for declarations, and ends with an end tag of its name. */
function wrapsAll(value: string, start: number, name: string): boolean {
  return (
    value
      .slice(0, start)
      .replace(/<[!?][^<>]*>/g, '')
      .trim() === '' && value.trimEnd().endsWith(`</${name}>`)
  );
}

/** Changes the writing direction of a rich-text document's nodes, other than code. */
function turnNodes(value: JsonValue, from: Direction, to: Direction): JsonValue {
  if (Array.isArray(value)) return value.map((item) => turnNodes(item, from, to));
  if (!isObject(value) || /^code(?:[-_]?block)?$/i.test(String(value.type ?? value._type))) return value;
  const entries = Object.entries(value).map(([key, child = null]) => [
    key,
    child === from && isDirection(key, child) ? to : turnNodes(child, from, to),
  ]);
  return Object.fromEntries(entries);
}
