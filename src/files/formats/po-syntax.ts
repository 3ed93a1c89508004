import { errorAt, type TextFile } from '../text-file.ts';

/** A PO entry, both parsed and as raw lines. `lead` is the blank lines and comments before it. */
export interface PoEntry {
  lead: string;
  /** The lines of `msgctxt`, `msgid` and `msgid_plural`. */
  idLines: string;
  /** The lines of each `msgstr`. */
  textLines: string;
  context?: string;
  id: string;
  plural?: string;
  texts: string[];
}

export type PoFile = { entries: PoEntry[]; tail: string };

const KEYWORD = /^\s*(msgctxt|msgid_plural|msgid|msgstr(?:\[\d+\])?)?\s*/;
const STRING = /^"((?:[^"\\]|\\.)*)"\s*$/;
const ESCAPES: Record<string, string> = {
  n: '\n',
  t: '\t',
  r: '\r',
  a: '\x07',
  b: '\b',
  f: '\f',
  v: '\v',
  '"': '"',
  '\\': '\\',
};
const ESCAPED = new Map(Object.entries(ESCAPES).map(([letter, character]) => [character, `\\${letter}`]));

/** Parses a PO file, keeping its raw lines. PO libraries drop those and all positions, which diffs and errors need. */
export function parsePo(file: TextFile): PoFile {
  const entries: PoEntry[] = [];
  const keys = new Set<string>();
  let fields = new Map<string, string>();
  let lines = { lead: '', idLines: '', textLines: '' };
  let [between, keyword, offset, start] = ['', '', 0, 0];

  const endEntry = (): void => {
    const id = fields.get('msgid');
    const texts = [...fields].filter(([name]) => name.startsWith('msgstr')).map(([, text]) => text);
    if (id === undefined || texts.length === 0)
      throw errorAt(file, start, 'not valid PO: an entry needs msgid and msgstr');
    const entry = { ...lines, context: fields.get('msgctxt'), id, plural: fields.get('msgid_plural'), texts };
    if (keys.has(keyOfEntry(entry))) throw errorAt(file, start, `the msgid ${JSON.stringify(id)} is there twice`);
    keys.add(keyOfEntry(entry));
    entries.push(entry);
    fields = new Map();
  };

  for (const line of (file.text.endsWith('\n') ? file.text : `${file.text}\n`).split(/(?<=\n)/)) {
    if (/^\s*(?:#|$)/.test(line)) between += line;
    else {
      const [prefix = '', name] = KEYWORD.exec(line) ?? [];
      const text = STRING.exec(line.slice(prefix.length))?.[1];
      if (text === undefined || !(name ?? keyword))
        throw errorAt(
          file,
          offset + prefix.length,
          `not valid PO: ${name ? 'a text in quotes' : 'a keyword or a text in quotes'} was expected`,
        );
      if (name && fields.size > 0 && (fields.has(name) || (keyword.startsWith('msgstr') && !name.startsWith('msgstr'))))
        endEntry();
      if (fields.size === 0) [lines, between, start] = [{ lead: between, idLines: '', textLines: '' }, '', offset];
      keyword = name ?? keyword;
      fields.set(keyword, (fields.get(keyword) ?? '') + unquote(text));
      lines[keyword.startsWith('msgstr') ? 'textLines' : 'idLines'] += between + line;
      between = '';
    }
    offset += line.length;
  }
  if (fields.size > 0) endEntry();
  return { entries, tail: between };
}

export function printPo({ entries, tail }: PoFile): string {
  return entries.map(({ lead, idLines, textLines }) => lead + idLines + textLines).join('') + tail;
}

/** The key by which gettext itself looks a message up. The header's is empty. */
export function keyOfEntry({ context, id }: Pick<PoEntry, 'context' | 'id'>): string {
  return context === undefined ? id : `${context}\x04${id}`;
}

/** Returns the entry with these `msgstr` values. If they are unchanged, so is its line wrapping. */
export function withTexts(entry: PoEntry, texts: string[]): PoEntry {
  if (JSON.stringify(texts) === JSON.stringify(entry.texts)) return entry;
  const spelled = texts.map((text, at) => {
    const parts = text.split(/(?<=\n)/);
    const quoted = (parts.length > 1 ? ['', ...parts] : [text]).map(quote).join('\n');
    return `${entry.plural === undefined ? 'msgstr' : `msgstr[${at}]`} ${quoted}\n`;
  });
  return { ...entry, texts, textLines: spelled.join('') };
}

function quote(text: string): string {
  return `"${text.replace(/["\\\p{Cc}]/gu, (character) => ESCAPED.get(character) ?? character)}"`;
}

function unquote(text: string): string {
  return text.replace(/\\(?:([0-7]{1,3})|x([\da-f]{1,2})|(.))/gi, (found, octal, hex, letter) =>
    letter ? (ESCAPES[letter] ?? found) : String.fromCharCode(Number.parseInt(octal ?? hex, octal ? 8 : 16)),
  );
}
