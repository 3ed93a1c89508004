/**
 * Parses a message: ICU MessageFormat, the placeholders `{{name}}` and `${name}`, and tags. It never throws; what is not
 * valid syntax is text. An ICU library would reject the other styles, and would take most of the bundle's size.
 */

export type MessageNode = string | Placeholder | Choice | Tag;

/** `{name}`, `{name, number, percent}` or `#`. `raw` is how it was written. */
export type Placeholder = { kind: 'placeholder'; raw: string; name: string; type?: string; style?: string };

/** A `plural`, `selectordinal` or `select` argument. */
export type Choice = {
  kind: 'choice';
  name: string;
  type: string;
  offset: number;
  branches: Map<string, MessageNode[]>;
};

/** `<a>`, `</a>` or `<br/>`. Tags are paired when the message is formatted. */
export type Tag = { kind: 'tag'; raw: string; name: string; role: 'open' | 'close' | 'empty' };

const NAME = '([\\p{L}\\p{N}_$][\\p{L}\\p{N}_$.-]*)';
const ARGUMENT = `\\s*${NAME}\\s*(?:,\\s*(\\w+)\\s*(?:,([^{}]*))?)?`;
const CHOICE_START = `\\{\\s*${NAME}\\s*,\\s*(plural|selectordinal|select)\\s*,\\s*(?:offset:\\s*(\\d+))?`;

const sticky = (source: string): RegExp => new RegExp(source, 'uy');
const CHOICE = sticky(CHOICE_START);
const BRANCH = /\s*([^\s{}]+)\s*\{/y;
const CHOICE_END = /\s*\}/y;
const SINGLE = sticky(`\\{${ARGUMENT}\\}`);
const DOUBLE = sticky(`\\{\\{-?${ARGUMENT}\\}\\}`);
const DOLLAR = sticky(`\\$\\{\\s*${NAME}\\s*\\}`);
const TAG = /<(\/?)(\w[\w.-]*)\s*(\/?)>/y;
const QUOTED = /'([{}<>#](?:[^']|'')*)'?/y;
/** Outside a strict message only syntax characters can be quoted, so that `l'{name}` keeps its placeholder. */
const QUOTED_SYNTAX = /'([{}<>]+)'/y;
const TEXT = /[\s\S][^{}<#'$]*/y;

const HAS_CHOICE = new RegExp(CHOICE_START, 'u');
const HAS_ARGUMENT = new RegExp(`(?<![{$])${SINGLE.source}`, 'u');
const MAX_DEPTH = 20;

/** A message with a choice is strict ICU: apostrophes quote as ICU says, and `$` is a dollar sign. */
export function parseMessage(message: string): MessageNode[] {
  const isStrict = HAS_CHOICE.test(message);
  const hasQuoting = isStrict || HAS_ARGUMENT.test(message);
  let at = 0;
  let isBroken = false;

  function take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = at;
    const match = pattern.exec(message);
    if (match) at = pattern.lastIndex;
    return match;
  }

  function readNodes(depth: number, inPlural: boolean): MessageNode[] {
    const nodes: MessageNode[] = [];
    while (at < message.length && !isBroken && (depth === 0 || message[at] !== '}'))
      nodes.push(readChoice(depth, inPlural) ?? readPlaceholder(inPlural) ?? readTag() ?? readText(inPlural));
    return nodes;
  }

  function readChoice(depth: number, inPlural: boolean): Choice | undefined {
    const [, name, type = '', offset = 0] = take(CHOICE) ?? [];
    if (!name) return undefined;
    const branches = new Map<string, MessageNode[]>();
    for (let key = take(BRANCH)?.[1]; key && depth < MAX_DEPTH; key = take(BRANCH)?.[1]) {
      branches.set(key, readNodes(depth + 1, inPlural || type !== 'select'));
      at++;
    }
    if (!take(CHOICE_END)) isBroken = true;
    return { kind: 'choice', name, type, offset: Number(offset), branches };
  }

  function readPlaceholder(inPlural: boolean): Placeholder | undefined {
    if (inPlural && take(/#/y)) return { kind: 'placeholder', raw: '#', name: '#', type: 'number' };
    const [raw, name = '', type, style] = take(DOUBLE) ?? take(SINGLE) ?? (isStrict ? null : take(DOLLAR)) ?? [];
    return raw ? { kind: 'placeholder', raw, name, type, style: style?.trim() } : undefined;
  }

  function readTag(): Tag | undefined {
    const [raw, closes, name = '', isEmpty] = take(TAG) ?? [];
    return raw ? { kind: 'tag', raw, name, role: closes ? 'close' : isEmpty ? 'empty' : 'open' } : undefined;
  }

  function readText(inPlural: boolean): string {
    if (hasQuoting && take(/''/y)) return "'";
    const canQuote = hasQuoting && (inPlural || message[at + 1] !== '#');
    const quoted = canQuote ? take(isStrict ? QUOTED : QUOTED_SYNTAX)?.[1] : undefined;
    return quoted?.replaceAll("''", "'") ?? take(TEXT)?.[0] ?? '';
  }

  const nodes = readNodes(0, false);
  return isBroken ? [message] : nodes;
}

/** Whether the message starts a plural or select that it does not complete. Such a message is shown as it is. */
export function isMalformed(message: string): boolean {
  return HAS_CHOICE.test(message) && parseMessage(message)[0] === message;
}
