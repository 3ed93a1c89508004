const MACHINE_VALUES = [
  /^(?:[a-z][a-z\d+.-]*:\/\/|www\.|(?:mailto|tel|sms|urn|data|geo):)\S+$/i,
  /^[^\s@]{1,64}@[\w-]+(?:\.[\w-]+)+$/,
  /^(?:[a-z\d-]+\.)+(?:com|org|net|io|dev|edu|gov|co|uk|de|app|info|biz|xyz|shop|example)(?:[/:]\S*)?$/,
  /^(?:[a-z\d-]+\.)*[a-z\d-]{3,}(?:\.com?)?\.[a-z]{2}(?:[/:]\S*)?$/,
  /^(?:application|audio|font|image|multipart|text|video)\/(?:(?:x-|vnd\.)[\w.+-]+|[\w.-]+\+\w+|[a-z]+\d+|json|xml|pdf|g?zip|javascript|octet-stream|form-data|plain|html|css|csv|markdown|calendar|png|jpe?g|gif|web[pm]|avif|tiff|mpeg|ogg|wav|quicktime|woff|[ot]tf)(?:; ?\w+=\S+)*$/,
  // Paths, anchors and file names. `and/or` is prose.
  /^(?:\.{0,2}\/|~\/|[a-z]:\\|\\\\)[!-~]+$/i,
  /^(?=[a-z][a-z\d/_-]*$)(?:.*\/(?:\d+(?:\/|$)|$)|(?:api|assets|blog|docs|images|pages|posts|products)\/.*[/_-])/,
  /^__[A-Z][A-Z_]*__\/\S*$/,
  /^#[a-z][\w-]*$|^\?\w+=\S*$/i,
  // Slugs, as long as they cannot be mistaken for a compound such as `state-of-the-art`.
  /^(?=[a-z\d]+(?:-[a-z\d]+){2,}$)(?:(?:how|why|what)-|.*-(?:is|are)-|(?:.*-)?20\d\d(?:-|$)|(?:[^-]+-){6})/,
  /^[\w./\\@%-]+\.(?:png|jpe?g|gif|svg|webp|avif|ico|pdf|docx?|xlsx?|pptx?|csv|txt|mdx?|html?|css|json|ya?ml|xml|zip|gz|mp[34]|webm|mov|wav|woff2?)$/i,
  /^#[\da-f]{3,8}$|^(?:rgb|hsl|oklch)a?\([\d\s.,%/deg-]+\)$/i,
  // UUIDs and hashes; QNames; snake_case; codes such as `SKU-10442` and `cus_9s6XKzkNRiz8i3`.
  /^\{?[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}\}?$|^(?:0x)?(?=[a-f]*\d)[\da-f]{7,}$/i,
  /^[a-z][a-z\d]*:[a-z][\w-]*$/,
  /^[a-z\d]+(?:_[a-z\d]+)+$/i,
  /^[A-Z]{1,6}-?\d{3,}[A-Z\d-]*$|^[A-Z\d]+(?:-[A-Z\d]+)+-\d+$/,
  /^(?=(?:[a-z]*\d+[a-z]){2})[a-z\d]{10,}={0,2}$/i,
  /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:?\d\d)?$/,
  /^(?:[A-Z][a-z]{2}, )?\d\d? [A-Z][a-z]{2} \d{4} \d\d:\d\d(?::\d\d)? (?:[+-]\d{4}|[A-Z]{1,3})(?: \([A-Z]+\))?$/,
  /^\d+\.\d+\.\d+-[a-z]+[.\d]*$/,
  /^v\d+(?:\.\d+)+(?:[-+][\w.]+)?$|^[-+]?\d+(?:\.\d+)?(?:e[-+]?\d+|px|r?em|v[hw]|pt)$/,
];

/** Values that could be prose, but not under a key like these. Keys are matched in snake_case. */
const BY_KEY: [key: RegExp, value: RegExp][] = [
  [/(?:^|_)(?:slug|permalink)s?$/, /^[\p{Ll}\d/_-]+$/u],
  [/(?:^|_)(?:url|uri|href|src|path|handle|anchor)s?$/, /^(?=.*[/-])[a-z\d/_#-]+$/],
  [/(?:^|_)(?:locale|lang|language)s?$/, /^[a-z]{2}(?:-[a-zA-Z]{2,4})*$/],
];

/** The unit after a price, such as `/month` or `/user/year`. It looks like a path, but is prose. */
const RATE =
  /^(?:\/(?:hour|hr|day|night|week|wk|month|mo|quarter|year|yr|min|minute|person|user|seat|member|guest|unit|item|piece|each|kg|lb|mes|año|día|mois|an|jour|monat|jahr|woche|stunde|mese|anno|ano|maand|jaar))+[.*]?$/i;

/**
 * Whether the whole value is a URL, path, email address, id, code, date, colour or number, which must be copied rather
 * than translated. `key` is the name of the property that holds it.
 */
export function isMachineValue(text: string, key = ''): boolean {
  const value = text.trim();
  // PHP's `serialize` writes the length of each string, which a translation would make wrong.
  if (/^(?:a:\d+:\{[is]:\d|O:\d+:"[\w\\]+":\d+:\{)/.test(value) && value.endsWith('}')) return true;
  if (value.length > 2000) return /^(?:data:|https?:\/\/)\S+$|^[\w+/=-]+$/.test(value);
  if (!/\p{L}/u.test(value)) return /\d/.test(value);
  const name = key.replace(/(?<=[a-z])(?=[A-Z])|-/g, '_').toLowerCase();
  if (BY_KEY.some(([keys, values]) => keys.test(name) && values.test(value))) return true;
  if (RATE.test(value)) return false;
  return (
    MACHINE_VALUES.some((pattern) => pattern.test(value)) ||
    isDatePattern(value) ||
    isLocale(value) ||
    isTimeZone(value) ||
    isRandom(value)
  );
}

/** A field of a date pattern as Unicode, Moment and .NET write it, or the Day.js names `LL` and `LT`. */
const DATE_FIELD =
  /^(?:(?:y{1,4}|Y{2,4}|M{1,5}|L{1,4}|d{1,4}|D{1,4}|Do|E{1,5}|c{3,4}|HH?|hh?|mm?|ss?|S{1,3}|[aA]|tt|[zZxX]{1,4}|T)){1,7}$/;

/** `MMM d, yyyy`, `h:mm a` and PHP's `Y-m-d`. Words in quotes or brackets, as in `d 'of' MMMM`, are part of it. */
function isDatePattern(value: string): boolean {
  if (value.length > 60) return false;
  const bare = value.replace(/'[^']*'|\[[^\]]*\]|\\./g, ' ');
  const fields = bare.match(/\p{L}+/gu) ?? [];
  if (/\d/.test(bare)) return false;
  if (fields.every((field) => DATE_FIELD.test(field)))
    if (/yyyy|YYYY|MMM|EEE|dddd|[hH]:mm|mm:ss|(?:MM?|dd?|DD?)[-/.](?:MM?|dd?|DD?|yy|YY)/.test(bare)) return true;
  return (
    fields.every((field) => /^(?:[dDjlFmMnYyaAgGhHisT]|jS)$/.test(field)) &&
    (/[HhGg]:i/.test(bare) || (/[Yy]/.test(bare) && /[FmMn]/.test(bare) && /[dj]/.test(bare)))
  );
}

/** `en-US` and `zh-Hant`, but not `ex-US`. */
function isLocale(value: string): boolean {
  const [, language] =
    /^([a-z]{2}|fil|yue)(?=-)(?:-(?:Han[st]|Latn|Cyrl|Arab))?(?:-(?:[A-Z]{2}|419))?$/.exec(value) ?? [];
  return language !== undefined && new Intl.Locale(language).maximize().region !== undefined;
}

/** `Europe/Berlin`, but not `Europe/Asia`. */
function isTimeZone(value: string): boolean {
  if (
    !/^(?:A(?:frica|merica|ntarctica|rctic|sia|tlantic|ustralia)|Europe|Indian|Pacific|Etc|US)\/[\w/+-]+$/.test(value)
  )
    return false;
  try {
    return Boolean(new Intl.DateTimeFormat('en', { timeZone: value }));
  } catch {
    return false;
  }
}

/**
 * Detects random ids such as nanoids, which switch between lower case, capitals and digits more often than words do.
 */
function isRandom(value: string): boolean {
  if (!/^[\w-]{10,}$/.test(value)) return false;
  const switches = value.match(/[a-z](?=[A-Z\d])|[A-Z](?=\d|[A-Z][a-z])|\d(?=[a-zA-Z])/g)?.length ?? 0;
  const hasWord = /(?:^|-)[A-Z]?[a-z]{4,}(?:-|$)/.test(value);
  return switches >= (hasWord ? 7 : 4);
}
