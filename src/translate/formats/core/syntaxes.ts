/**
 * The registry of syntaxes that other programs embed in text. Whatever matches is a placeholder: it is sent as a token
 * and comes back unchanged.
 *
 * Every pattern is bounded, or stops at its own next opener, so that a scan takes linear time. Where two patterns match
 * at the same place, the earlier one wins.
 */
interface EmbeddedSyntax {
  name: string;
  patterns: RegExp[];
  /** Set if a match may hold `>`, `"` or `*`, which must be hidden from an HTML or Markdown parser. */
  isTemplate?: boolean;
}

/** Letters of the scripts that put spaces between words. The patterns are joined without the `u` flag. */
const LETTER =
  'A-Za-z\\u00c0-\\u00d6\\u00d8-\\u00f6\\u00f8-\\u02af\\u0370-\\u060b\\u0620-\\u0963\\u1e00-\\u1fff\\uac00-\\ud7a3';
/** One character of a URL: anything but white space, quotes, brackets and scripts that are written without spaces. */
const URL_CHARACTER = /[^\s<>"()[\]{}`“”«»\u2e80-\ud7ff\uff00-\uffff]/.source;

const pattern = (template: TemplateStringsArray, ...parts: string[]): RegExp =>
  new RegExp(String.raw(template, ...parts));

const CODE_NAMES =
  'highlight|code|codeblock|code-toggle|mermaid|katex|math|goat|chart|chartjs|echarts|graphviz|plantuml|terminal';
const LANGUAGES = 'bash|c|cpp|csharp|css|go|html|java|javascript|js|json|php|python|ruby|rust|shell|sql|ts|typescript';

/**
 * The rest of a bracket that holds a compound word, such as `[off-screen]`, `[voice-over]` or `[throat-clearing]`. Any
 * other hyphenated name is taken for a shortcode, because translating one would break the page.
 */
const COMPOUND_WORD = [
  '(?![a-z-]{0,80}\\b(?:wp|my|sign|log|opt|check|pop|form|list|listing|grid|box|button|menu|post|product|page|user|sell|sale|canvas|pricing|rating|booking|feed|embed|related|featured)s?\\b)',
  '(?:(?:off|on|mid|non|un|re|semi|half|self|well|ill|cross|over|under|out|so|high|low|long)(?:-[a-z]{1,20}){1,3}',
  '|[a-z]{2,20}-(?:over|up|in|out|off|down|[a-z]{2,20}(?:ing|ed|ly)))\\]',
].join('');

/** Shortcodes whose content is code or data. They are kept from their start tag to their end tag. */
export const CODE_SHORTCODES: EmbeddedSyntax = {
  name: 'shortcodes around code',
  isTemplate: true,
  patterns: [
    pattern`\{\{[<%]\s{0,9}(?<hugo>${CODE_NAMES}|script|tab(?=\s[^{}]{0,300}\b(?:code)?lang=))(?![\w-])(?:(?!\{\{[<%]\s{0,9}\k<hugo>[\s>%])[\s\S])*?\{\{[<%]\s{0,9}\/\s?\k<hugo>\s{0,9}[>%]\}\}`,
    // Whatever its name, a shortcode holds code if it says `code=java`, and data if its content opens as JSON.
    pattern`\{\{<\s{0,9}(?<data>[\w-]{1,40})(?=[\s>])(?:(?=[^{}]{0,300}\scode="?(?:${LANGUAGES})[\s">])[^{}]{0,340}>\}\}|[^{}]{0,300}>\}\}\s{0,40}(?:\[\s{0,40})?\{\s{0,40}"[^"\n]{1,80}"\s?:)(?:(?!\{\{[<%])[\s\S])*?\{\{<\s{0,9}\/\s?\k<data>\s{0,9}>\}\}`,
    pattern`\{%-?\s{0,9}(?<liquid>${CODE_NAMES}|comment|schema|javascript|stylesheet|style)(?![\w-])(?:(?!\{%-?\s{0,9}\k<liquid>\b)[\s\S])*?\{%-?\s{0,9}end\k<liquid>\s{0,9}-?%\}`,
    /\[(?<bracket>code|sourcecode|php|latex|embed|img|youtube|vc_raw_html|vc_raw_js|et_pb_code)[\]= ](?:(?!\[\k<bracket>[\]= ])[\s\S])*?\[\/\k<bracket>\]/,
  ],
};

/** Shortcodes that can have attributes, some of which may hold text. */
const SHORTCODE_TAGS: EmbeddedSyntax = {
  name: 'shortcodes with attributes',
  patterns: [
    // The first attribute with a value may follow a few flags, as in `[video autoplay src="a.mp4"]`.
    /\[[A-Za-z][\w-]{0,60}(?:\s{1,9}[\w-]{1,60}){0,6}=[^[\]]{1,5000}\]/,
  ],
};

export const EMBEDDED_SYNTAXES: readonly EmbeddedSyntax[] = [
  CODE_SHORTCODES,
  {
    name: 'Handlebars, Liquid, Jinja, Go and i18next',
    isTemplate: true,
    patterns: [
      /\{\{\{[^{}]*\}\}\}|\{\{(?:(?!\{\{)[\s\S])*?\}\}/,
      /\{%(?:(?!\{%)[\s\S])*?%\}|\{#\s(?:(?!\{#)[\s\S])*?#\}/,
    ],
  },
  {
    name: 'ERB, EJS, PHP and processing instructions',
    isTemplate: true,
    patterns: [
      /<%(?:(?!<%)[\s\S])*?%>/,
      /<\?(?!php)[A-Za-z][\w:.-]{0,60}(?:\s(?:"[^"<]{0,2000}"|[^"<>]){0,2000})?>|<\?(?:(?!<\?)[\s\S])*?\?>/,
    ],
  },
  {
    name: 'declarations and CDATA',
    isTemplate: true,
    patterns: [/<!(?:DOCTYPE|doctype|\[(?:end)?if)[^<>]*>|<!\[CDATA\[(?:(?!<!\[CDATA\[)[\s\S])*?\]\]>/],
  },
  {
    name: "vue-i18n's links",
    // The key runs to the next space, as it does for vue-i18n.
    patterns: [/(?<![\w@])@(?:\.[a-zA-Z]{1,40})?:(?:\([^()\s]{1,200}\)|\{[^{}\n]{1,200}\}|[^\s{}@|()<\ufffc]{1,200})/],
  },
  {
    name: 'mentions',
    patterns: [
      pattern`(?<![\w@.])@\w{1,60}@[\w-]{1,63}(?:\.[\w-]{1,63}){1,8}`,
      pattern`(?<![\w@.])@(?=\w{0,60}(?:[-/]\w|(?![A-Za-z])[${LETTER}]))[${LETTER}_][${LETTER}\w]{0,60}(?:[-/][${LETTER}\w]{1,60}){0,9}`,
      /<[@#!][A-Z\d&]{2,30}(?:\|[^<>\n]{1,80})?>|\[~[\w.:-]{1,80}\]|@\[[^[\]\n]{1,80}\]\([^()\s]{1,200}\)/,
    ],
  },
  {
    name: 'Razor',
    isTemplate: true,
    patterns: [
      /@\*(?:(?!@\*)[\s\S])*?\*@|@\{(?:[^{}]|\{[^{}]*\}){0,5000}\}/,
      /@(?:if|for|foreach|while|switch|using) ?\((?:[^()\n]|\((?:[^()\n]|\([^()\n]*\))*\)){0,300}\)(?:\s{0,80}\{)?/,
      /\}\s{0,80}else(?: if ?\([^{}\n]{0,300}\))?\s{0,80}\{|(?<![^\n])@(?:model|using|inject|inherits) [A-Z][^\n]*/,
      /@\((?:[^()\n]|\((?:[^()\n]|\([^()\n]*\))*\)){1,300}\)/,
      /(?<![\w@.])@[A-Za-z_]\w*(?:\??\.[A-Za-z_]\w*|\((?:[^()\n]|\([^()\n]*\)){0,300}\)|\[[^[\]\n]{1,80}\]){0,20}/,
    ],
  },
  {
    name: 'braces',
    patterns: [
      /[$#%]\{(?:[^{}\n]|\{[^{}\n]*\}){1,300}\}|\$t\((?:[^()\n]|\([^()\n]*\)){1,300}\)/,
      /\{(?:[^{}\n]|\{[^{}\n]*\}){0,300}\}/,
    ],
  },
  {
    name: 'a date or time of strftime',
    patterns: [/(?<!\d)%[-_^0]?[A-Za-z](?:[-/:.T]%[-_^0]?[A-Za-z]|%[-_^0]?[mdMS](?=%|\b)){1,9}(?![A-Za-z])/],
  },
  {
    name: 'names between marks',
    patterns: [
      /%%[A-Za-z_][\w.-]{1,60}%%|##[A-Za-z_][\w.]{1,60}##|\(\([A-Za-z_][\w.]{1,60}\)\)/,
      /(?<!\d)%[A-Za-z_][\w.-]{1,60}%(?![sd]\b)|\*\|[\w:]{1,60}\|\*|(?<!\w)__[A-Z][A-Z\d_]{0,60}__(?:(?<=URL__)\/(?:[\w/.#?=&%~+-]{0,500}[\w/])?)?|\$[A-Z_][A-Z\d_]{1,60}\$/,
      /(?<![\w:]):[a-z][a-z\d_+-]{0,60}:(?![\w:])|(?<![\w+])\+\+[a-z\d][\w-]{0,20}(?:\+[\w-]{1,20}){0,5}\+\+/,
    ],
  },
  {
    name: 'printf and strftime',
    patterns: [
      /%%|%#@\w{1,60}@|%(?:\d{1,2}\$|\(\w{1,60}\)|<\w{1,60}>|\[\d\])[-+0#]?\d{0,3}(?:\.\d{1,3})?(?:ll?|h)?[a-zA-Z@]/,
      /(?<!\d)%[-+0#]?\d{0,3}(?:\.(?:\d{1,3}|\*))?(?:(?:ll?|h|z)?[sdi@]|(?:ll?|h|z)?[fuxXoeEgGcvq](?![a-z]))/,
      pattern`(?<!\d)%[-_^0:]?[A-Za-z](?![${LETTER}])`,
    ],
  },
  {
    name: 'names after a mark',
    patterns: [
      /(?<![\w$])\$(?![A-Z]{2,3}\b)[A-Za-z_]\w+/,
      // Laravel. After a word or a placeholder, a colon joins an ending in Finnish and Swedish: `{name}:lle`.
      pattern`(?<![${LETTER}\w:)\]}\ufffc]|<\/\w{1,20}>):(?:[A-Za-z_]\w{1,60}|[a-z])(?:::[a-z]\w{0,60}){0,3}(?![${LETTER}\w])`,
    ],
  },
  {
    name: 'hashtags',
    patterns: [
      pattern`(?<![${LETTER}\w&#/\ufffc])#[${LETTER}_][${LETTER}\w]{1,100}(?:-[${LETTER}\w]{1,60}){0,9}`,
      /(?<!\S)#[\u3041-\u30ff\u4e00-\u9fff\w]{2,20}(?!\S)/,
    ],
  },
  {
    name: 'bracket tokens',
    patterns: [
      /!?\[\[[^[\]\n]{1,200}\]\]|\[%[^[\]%\n]{1,200}%\]/,
      /\[[a-z][\w-]{1,40}(?::[\w.?/-]{1,60}){1,8}\]|\[[A-Z]?[a-z]{2,20}(?:[A-Z][a-z]{1,20}){1,5}\]/,
    ],
  },
  SHORTCODE_TAGS,
  {
    name: 'shortcodes without attributes',
    patterns: [
      /\[\/[A-Za-z][\w-]{0,60}\]|\[[A-Za-z][\w-]{0,60}(?: [\w-]{1,60}){0,6} ?\/\]/,
      /\[(?<code>[A-Za-z][\w-]{0,60})(?: [^[\]\n]{1,200})?\](?=[\s\S]{0,2000}?\[\/\k<code>\])/,
      // Without an end tag, it takes a name that is no word, a well-known name, or an address as the argument.
      pattern`\[(?:[A-Za-z]{1,40}_[\w-]{1,60}(?: [^[\]\n]{1,200})?|(?!${COMPOUND_WORD})[a-z]{2,40}(?:-[a-z\d]{1,40}){1,6}|wp[a-z]{1,30})\]`,
      /\[(?:gallery|playlist|audio|video|embed|caption|youtube|vimeo|toc|sitemap|products|newsletter)(?: \d{1,12})?\]/,
      /\[[a-z][\w-]{0,40} (?:"[^"[\]\n]{1,200}"|["']?(?:https?:\/)?\/[^\s[\]]{1,2000})(?: [^[\]\n]{1,200})?\]/,
    ],
  },
  {
    name: 'addresses',
    patterns: [
      pattern`(?:(?:https?|s?ftp|wss?|file)://|(?<![A-Za-z\d])www\.(?=\w)|mailto:|\btel:(?=[+\d]))(?:${URL_CHARACTER}|\(${URL_CHARACTER}{0,200}\)|\{\{[^{}]{0,200}\}\}|\{\w{1,60}\}){1,4000}(?<![.,;:!?'’*…])`,
      /(?<![\w.+-])[\w.+-]{1,64}@[\w-]{1,63}(?:\.[\w-]{1,63}){1,8}/,
      /(?<![\w@./-])(?:[A-Za-z\d-]{1,63}\.){1,5}(?:com|org|net|io|dev|edu|gov)\b(?:\/[\w/.#?=&%~+-]{0,500}[\w/])?/,
    ],
  },
  // These are protected too, so that a translation cannot complete them into an expression.
  { name: 'stray delimiters', patterns: [/[{}]|<%|%>|<\?/] },
];

/** A quick test that every match passes. It spares most texts the full search. */
export const SYNTAX_HINT = /[{}%<@$[|#]|__|\+\+|\(\(|:\S|www\.|\.(?:com|org|net|io|dev|edu|gov)/;

/** The source of one regular expression that matches any of the syntaxes. */
export function sourceOf(...syntaxes: EmbeddedSyntax[]): string {
  return syntaxes.flatMap(({ patterns }) => patterns.map(({ source }) => source)).join('|');
}
