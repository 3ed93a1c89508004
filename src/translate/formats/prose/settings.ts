import { isTextKey, wordSet, wordsOf } from '../../../shared/text-keys.ts';

/** One kind of setting: a string that a program reads, recognized by its key and its value together. */
interface SettingRule {
  /** Completes "The value is …". */
  name: string;
  /** Tested against the key in snake_case, with the keys above it in front: `number/format/round_mode`. */
  key: RegExp;
  value: RegExp;
  /** Whether the rule is exact enough for an app's messages, in which `"type": "type"` is a label. */
  inMessages?: boolean;
}

const oneOf = (words: string): string => `(?:${[...wordSet(words)].join('|')})`;
/** Matches a key whose last words are one of these, in the singular or the plural. */
const endsIn = (words: string): RegExp => new RegExp(`(?:^|[/_])${oneOf(words)}(?:e?s)?$`);
const anyOf = (words: string, flags = ''): RegExp => new RegExp(`^${oneOf(words)}$`, flags);

const ANY_KEY = /(?:)/;
const ONE_WORD = /^[!-~]+$/;
/** Written as programmers write a name: `hero`, `arrow-right`, `_blank`, `HeroBanner`, `H2` or `ON_SALE`. */
const IDENTIFIER = /^(?:[a-z_\d][\w:./+-]*(?<!\.)|[A-Z][a-z\d]+(?:[A-Z][a-z\d]*)+|[A-Z]\d|[A-Z\d]+(?:_[A-Z\d]+)+)$/;
const CSS_PROPERTY = oneOf(`margin padding border background color display font text line width height min max float
  position top left right bottom flex grid gap align justify opacity overflow transform transition box list object
  vertical white letter z cursor aspect -webkit -`);

/** Keys that mostly hold one of a few choices, but may hold prose too, as `type: "Two-room flat"` does. */
const CHOICE_KEYS =
  endsIn(`type kind variant variation style theme scheme skin tone appearance look layout template mode
  preset align alignment justify position placement side orientation direction dir size width height spacing padding
  margin gap radius shadow border shape fit ratio weight color colour background bg fill overlay animation transition
  effect easing target display visibility status state severity intent level priority format method action event trigger
  sort sort_by order order_by operator provider platform service network source loading breakpoint view behavior
  behaviour tag_name html_tag heading_tag title_tag element as palette collection navigation plugin policy filter
  changefreq autocomplete twitter_card weight_unit on_(?:success|error|submit|click)`);

export const SETTING_RULES: readonly SettingRule[] = [
  {
    name: 'the name of a block, component or icon',
    key: endsIn(`(?:block|node|el|element|widget|field|link|content|component|section|module|mime|media|input|post)_?type
      typename component widget block_name icon icon_name glyph relation_to`),
    value: ONE_WORD,
  },
  {
    name: 'an address or an identifier',
    key: endsIn(
      'url uri href src path route handle anchor slug permalink id uid uuid guid key ref sku token selector hash',
    ),
    value: ONE_WORD,
  },
  {
    name: 'the name of an account',
    key: endsIn('username user_name screen_name login password twitter facebook instagram github linkedin'),
    value: IDENTIFIER,
  },
  { name: 'the name of a file', key: endsIn('file_?name file'), value: /^[^\n]+\.[a-z][a-z\d]{1,3}$/ },
  {
    name: 'a role of ARIA',
    key: endsIn('role'),
    value: anyOf('alert banner button dialog img link list main navigation none presentation region tab'),
  },
  {
    name: 'a rule for search engines',
    key: endsIn('robots googlebot'),
    value: /^(?:(?:(?:no)?(?:index|follow|archive|snippet)|all|none|max-[\w:-]+)(?:, ?|$))+$/i,
  },
  {
    name: 'the sources or sizes of an image',
    key: endsIn('src_?set sizes media'),
    value: /^(?:\((?:min|max)-|\S+ [\d.]+[wx](?:,|$)|\d+vw$)/,
  },
  {
    name: 'an SVG path',
    key: ANY_KEY,
    value: /^[Mm] ?-?[\d.]+[ ,-][\d.][\d\s.,-]*[A-Za-z][\d\s.,MLHVCSQTAZmlhvcsqtaze-]{4,}$/,
  },
  { name: 'a cron schedule', key: ANY_KEY, value: /^(?=.*\*)(?:[\d*/,?-]+ ){3,4}[\w*/,?-]+ [\w*/,?#-]+$/ },
  {
    name: 'a query',
    key: endsIn('query groq sql filter'),
    value: /^(?:\*\[|SELECT\s.*\sFROM\s|(?:query|mutation)\b[^{.]*\{)/s,
  },
  { name: 'a link', key: endsIn('link to'), value: /^[a-z\d][a-z\d/_#-]*$/ },
  {
    name: 'a list of CSS classes',
    key: /(?:class_name|css_class|class_list|html_class|el_class|css|classes)(?:e?s)?$/,
    value: /^(?![A-Z][a-z]+(?: |$))[!-~]+(?: +[!-~]+)*$/,
  },
  {
    name: 'a list of CSS classes or link relations',
    key: endsIn('class rel icon'),
    value: /^(?:[a-z][\w:/.-]*|(?=.*(?:[-_:]|\bbtn\b|\bno(?:opener|follow|referrer)\b))[a-z][a-z\d_:/. -]*)$/,
  },
  {
    name: 'CSS',
    key: ANY_KEY,
    value: new RegExp(`^(?=.*[\\d;#(-])${CSS_PROPERTY}[a-z-]*: ?[^;:]+(?:; ?[a-z-]+: ?[^;]+)*;?$`),
  },
  {
    name: 'CSS',
    key: endsIn('style css'),
    value: /^[a-z-]+ ?:[^;]+(?:;\s*[a-z-]+ ?:[^;]+)*;?$|^[^{}]{1,200}\{\s*[a-z-]+ ?:[\s\S]*\}$/,
  },
  {
    name: 'CSS',
    key: ANY_KEY,
    value: new RegExp(`^[a-z.#:@*][^{}]{0,200}\\{\\s*${CSS_PROPERTY}[a-z-]*: ?[^{}]+\\}(?:[^{}]*\\{[^{}]*\\})*$`),
  },
  {
    name: 'a CSS value',
    key: endsIn(
      'margin padding border shadow background gradient transition transform position size radius width height column row',
    ),
    value:
      /^(?:(?:-?[\d.]+(?:px|r?em|%|v[hw]|m?s|fr)?|#[\da-f]+|auto|solid|dashed|inset|center|top|bottom|left|right|[a-z-]+\(.*\))(?: |$))+$/,
  },
  { name: 'the name of a font', key: endsIn('font font_family typeface'), value: /^[\w\s,'"-]+$/ },
  { name: 'a code', key: endsIn('code currency country'), value: /^[A-Z][A-Z\d_-]+$/ },
  { name: 'a setting', key: CHOICE_KEYS, value: IDENTIFIER },
  {
    name: 'a setting',
    key: endsIn('type variant style theme layout mode align alignment position placement target method sort order'),
    value: anyOf(
      'default primary secondary tertiary hero left right center top bottom none auto get post asc desc',
      'i',
    ),
  },
  { name: 'a name in code', key: ANY_KEY, value: /^(?:[a-z]{2,}(?:[A-Z][a-z\d]+)+|true|false|null)$/ },

  { name: 'a writing direction', key: ANY_KEY, value: anyOf('ltr rtl'), inMessages: true },
  { name: 'the order of a date', key: /date[/_]order$/, value: anyOf(':?year :?month :?day'), inMessages: true },
  {
    name: 'a rounding mode',
    key: endsIn('round_mode rounding_mode'),
    value: /^:?(?:default|up|down|truncate|trunc|ceil|ceiling|floor|expand|banker|half\w+)$/,
    inMessages: true,
  },
  {
    name: 'an option of Intl',
    key: endsIn(`weekday era year month day hour minute second day_period time_zone_name date_style time_style numeric
      unit_display compact_display`),
    value: /^(?:numeric|2-digit|narrow|full|auto|always|(?:short|long)(?:Offset|Generic)?|medium)$/,
    inMessages: true,
  },
  {
    name: 'an option of Intl',
    key: /(?:format|number|intl|currency|percent|decimal).*\/(?:style|notation|currency(?:_display|_sign)?|sign_display|use_grouping)$/,
    value: anyOf(`decimal currency percent unit standard scientific engineering compact symbol narrowSymbol code name
      accounting auto always never exceptZero negative min2 [A-Z]{3}`),
    inMessages: true,
  },
  {
    name: 'an option of Intl',
    key: endsIn('hour_cycle calendar numbering_system time_zone'),
    value: anyOf('h1[12] h2[34] gregory iso8601 latn arab UTC'),
    inMessages: true,
  },
];

/** Whether a property states a writing direction, as `dir: "ltr"` and `textDirection: "rtl"` do. */
export function isDirection(key: string, value: unknown): boolean {
  return (value === 'ltr' || value === 'rtl') && /^dir(?:ection)?$/.test(wordsOf(key).at(-1) ?? '');
}

/** No setting is longer than this, which also bounds the work of the patterns. */
const MAX_LENGTH = 2000;

/** The rule by which a value is a setting. `keys` lead to it, outermost first. */
export function findSetting(text: string, keys: readonly string[], isMessage = false): SettingRule | undefined {
  const value = text.trim();
  if (value.length > MAX_LENGTH || (!isMessage && isTextKey(keys.at(-1) ?? ''))) return undefined;
  const key = keys.map((one) => wordsOf(one).join('_')).join('/');
  return SETTING_RULES.find((rule) => (rule.inMessages || !isMessage) && rule.key.test(key) && rule.value.test(value));
}
