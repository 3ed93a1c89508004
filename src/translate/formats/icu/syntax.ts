import { type MessageFormatElement, parse, TYPE } from '@formatjs/icu-messageformat-parser';
import { DragomanError, messageOf } from '../../../base/errors.ts';
import { append, decodeParts, markupPart, type Part, textPart } from '../core/parts.ts';

/** A `plural`, `selectordinal` or `select` argument. Within its sentence it acts as a `word`. */
export interface Choice extends Part {
  variable: string;
  type: 'plural' | 'selectordinal' | 'select';
  offset: number;
  branches: Map<string, MessagePart[]>;
}

/** A `#`, `{n}` or `{n, number}`. `counts` is the name of the variable that it shows. */
interface Count extends Part {
  counts: string;
}

export type MessagePart = Part | Choice | Count;

const MAX_DEPTH = 20;
const TAG = /<\/?[A-Za-z\d][\w:.-]*(?:\s[^<>']*)?\/?>/.source;
const special = (quotable: string): RegExp => new RegExp(`''|'[${quotable}](?:[^']|'')*'?|${TAG}|\\r?\\n`, 'g');
const SPECIAL = { inPlural: special('{}<>#'), elsewhere: special('{}<>') };

export function isChoice(item: MessagePart): item is Choice {
  return 'branches' in item;
}

export function isCount(item: MessagePart): item is Count {
  return 'counts' in item;
}

/** Parses an ICU message. Throws an `invalid` error with the line and column of a syntax error. */
export function parseMessage(message: string): MessagePart[] {
  try {
    return toItems(
      parse(maskUnknown(message), { captureLocation: true, ignoreTag: true, shouldParseSkeletons: false }),
      message,
      undefined,
      0,
    );
  } catch (cause) {
    const start = (cause as { location?: { start: { line: number; column: number } } }).location?.start;
    const reason = messageOf(cause).toLowerCase().replaceAll('_', ' ');
    const where = start ? ` at line ${start.line}, column ${start.column}` : '';
    throw new DragomanError('invalid', `The ICU message cannot be read: ${reason}${where}`, { cause });
  }
}

/** Whether the text is a valid ICU message. */
export function isMessage(text: string): boolean {
  try {
    parseMessage(text);
    return true;
  } catch {
    return false;
  }
}

/** Masks arguments that the parser rejects, such as `{n, spellout}` and `{user.name}`, keeping all offsets. */
function maskUnknown(message: string): string {
  return message
    .replace(/(?<=\{ ?\w{1,100} ?, ?)(?:spellout|ordinal|duration)\b/g, (type) => 'date'.padEnd(type.length))
    .replace(/\{\w+(?:[.-]\w+)+\}/g, (argument) => argument.replace(/[.-]/g, '_'));
}

/** Converts the parser's elements. `plural` is the variable that `#` refers to at this level. */
function toItems(
  elements: readonly MessageFormatElement[],
  message: string,
  plural: string | undefined,
  depth: number,
): MessagePart[] {
  if (depth > MAX_DEPTH) throw new Error(`more than ${MAX_DEPTH} levels of nesting`);
  const items: MessagePart[] = [];
  for (const element of elements) {
    const raw = message.slice(element.location?.start.offset, element.location?.end.offset);
    const word = markupPart('word', raw);
    if (element.type === TYPE.literal)
      append(items, decodeParts(raw, plural ? SPECIAL.inPlural : SPECIAL.elsewhere, readSpecial));
    else if (element.type === TYPE.pound) items.push({ ...word, counts: plural ?? '' });
    else if (element.type === TYPE.select || element.type === TYPE.plural) {
      const isPlural = element.type === TYPE.plural;
      const read = (branch: MessageFormatElement[]): MessagePart[] =>
        toItems(branch, message, isPlural ? element.value : undefined, depth + 1);
      items.push({
        ...word,
        variable: element.value,
        type: isPlural ? (element.pluralType === 'ordinal' ? 'selectordinal' : 'plural') : 'select',
        offset: isPlural ? element.offset : 0,
        branches: new Map(Object.entries(element.options).map(([key, { value }]) => [key, read(value)])),
      });
    } else {
      const isPlain = element.type === TYPE.argument || (element.type === TYPE.number && !element.style);
      items.push(isPlain ? { ...word, counts: element.value } : word);
    }
  }
  return items;
}

function readSpecial(raw: string): Part {
  if (raw.endsWith('\n') && !raw.startsWith("'")) return markupPart('line', raw);
  if (raw.startsWith("'")) return textPart(raw, raw === "''" ? "'" : raw.slice(1).replace(/'('?)/g, '$1'));
  const name = /[\w:.-]+/.exec(raw)?.[0];
  return markupPart(
    name === 'br' ? 'line' : raw.startsWith('</') ? 'close' : raw.endsWith('/>') ? 'word' : 'open',
    raw,
    name,
  );
}

/** Quotes ICU syntax characters in literal text. An apostrophe is doubled only where it could start a quote. */
export function escapeLiteral(text: string, inPlural: boolean): string {
  const syntax = inPlural ? /[{}#<>']+/g : /[{}<>']+/g;
  return text.replace(syntax, (found, at: number) => {
    const next = text.charAt(at + found.length);
    if (found === "'") return next === '' || next === '|' ? "''" : found;
    const doubled = found.replaceAll("'", "''");
    if (/^'+$/.test(found) || (/^[<>]+$/.test(found) && (found === '>' || /[\s=]/.test(next)))) return doubled;
    return doubled.replace(/^(?:'')*/, "$&'").concat("'");
  });
}
