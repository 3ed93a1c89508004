import { errorAt } from '../text-file.ts';
import type { FilePair, LocaleDocument, Message, Scalar } from './format.ts';
import { countIn } from './plural-forms.ts';
import { type PluralRule, pluralRule } from './po-plurals.ts';
import { keyOfEntry, type PoEntry, type PoFile, parsePo, printPo, withTexts } from './po-syntax.ts';

const EMPTY_HEADER: PoEntry = { lead: '', idLines: 'msgid ""\n', textLines: 'msgstr ""\n', id: '', texts: [''] };

/** Opens a gettext pair. The source text is the `msgstr`, or the `msgid` if that is empty, as in a `.pot` template. */
export function openPo({ source, target, from, to, isRemovable }: FilePair): LocaleDocument {
  const original = parsePo(source);
  if (original.entries.length === 0) throw errorAt(source, 0, 'not valid PO: it has no entries');
  const translated = target && parsePo(target);
  const sourceRule = pluralRule(from, headerField(original, 'Plural-Forms'));
  // A header copied from the source or the template has the wrong plural rule for the target, so it is ignored.
  const isOwnHeader = translated && headerField(translated, 'Language') !== headerField(original, 'Language');
  const rule = pluralRule(to, isOwnHeader ? headerField(translated, 'Plural-Forms') : undefined);
  const offered = new Set(entriesOf(original).map(keyOfEntry));
  const isExtra = (entry: PoEntry): boolean =>
    !offered.has(keyOfEntry(entry)) && !entry.texts.some((_, at) => isRemovable?.(keyOfForm(entry, at)));
  const existing = new Map<string, Scalar>();
  for (const entry of entriesOf(translated).filter((it) => !isFuzzy(it) && !isExtra(it)))
    for (const [at, text] of entry.texts.entries()) if (text !== '') existing.set(keyOfForm(entry, at), text);

  function write(values: ReadonlyMap<string, Scalar>): string {
    const filled = (entry: PoEntry): PoEntry => {
      const forms = entry.plural === undefined ? [[]] : rule.forms;
      const texts = forms.map((_, at) => String(values.get(keyOfForm(entry, at)) ?? ''));
      if (isFuzzy(entry) && !texts.some(Boolean) && translated) return entry;
      return withTexts(withoutFuzzy(entry), texts);
    };
    const fields = { Language: to.replace('-', '_'), 'Plural-Forms': rule.header };
    const header = withFields(
      headerOf(translated) ?? withoutFuzzy(headerOf(original) ?? EMPTY_HEADER),
      fields,
      isOwnHeader,
    );
    const entries = arrange(entriesOf(original), entriesOf(translated), isExtra).map((it) =>
      isExtra(it) ? it : filled(it),
    );
    const spaced = entries.map((entry) =>
      entry.lead.startsWith('\n') ? entry : { ...entry, lead: `\n${entry.lead}` },
    );
    return printPo({ entries: [header, ...spaced], tail: translated?.tail ?? '' });
  }

  const messages = entriesOf(original).flatMap((entry) => messagesOf(entry, sourceRule, rule));
  return { messages, existing, extraKeys: entriesOf(translated).filter(isExtra).map(keyOfEntry), write };
}

/** The messages of an entry: one, or for a plural one per form of the target language. */
function messagesOf(entry: PoEntry, sourceRule: PluralRule, rule: PluralRule): Message[] {
  const { id, plural, texts } = entry;
  const notes = [...entry.lead.matchAll(/^#\. *(.+)/gm)].map((match) => match[1]);
  const shared = { paths: [[id]], context: [entry.context, ...notes].filter(Boolean).join('\n') || undefined };
  if (plural === undefined) return [{ ...shared, key: keyOfForm(entry, 0), name: id, source: texts[0] || id }];
  const textFor = (count: number): string =>
    texts[sourceRule.forms.findIndex((counts) => counts.includes(count))] || (count === 1 ? id : plural);
  return rule.forms.map((counts, at) => {
    // Prefer an example whose source text shows the count: a form used for both 1 and 21 cannot be translated from "One
    // file". A language with a single form is translated from the plural.
    const fitting = rule.forms.length === 1 ? [5] : counts;
    const example = fitting.find((count) => count > 0 && countIn(textFor(count))) ?? fitting[0] ?? 5;
    const source = textFor(example);
    const placeholder = countIn(source);
    const count = placeholder === undefined ? undefined : { placeholder, example };
    return { ...shared, key: keyOfForm(entry, at), name: `${id}[${at}]`, source, form: `[${at}]`, count };
  });
}

/** Orders the entries: existing ones keep the target's order, and a new one follows its predecessor in the source. */
function arrange(
  wanted: readonly PoEntry[],
  existing: readonly PoEntry[],
  isExtra: (entry: PoEntry) => boolean,
): PoEntry[] {
  const present = new Map(existing.map((entry) => [keyOfEntry(entry), entry]));
  let run: PoEntry[] = [];
  const runs = new Map<PoEntry | undefined, PoEntry[]>([[undefined, run]]);
  for (const entry of wanted) {
    const old = present.get(keyOfEntry(entry));
    if (old) {
      run = [];
      runs.set(old, run);
    }
    run.push(old && old.plural === entry.plural ? old : { ...entry, lead: (old ?? entry).lead });
  }
  return [undefined, ...existing].flatMap((entry) => runs.get(entry) ?? (entry && isExtra(entry) ? entry : []));
}

function keyOfForm(entry: PoEntry, form: number): string {
  return keyOfEntry(entry) + (entry.plural === undefined ? '' : `[${form}]`);
}

function entriesOf(file: PoFile | undefined): PoEntry[] {
  return file?.entries.filter((entry) => keyOfEntry(entry) !== '') ?? [];
}

function headerOf(file: PoFile | undefined): PoEntry | undefined {
  return file?.entries.find((entry) => keyOfEntry(entry) === '');
}

function headerField(file: PoFile, name: string): string | undefined {
  return new RegExp(`^${name}: *(.*)`, 'im').exec(headerOf(file)?.texts[0] ?? '')?.[1];
}

/** Sets `fields` and a UTF-8 charset in the header. With `isOwn`, an existing `Language` is left as it is. */
function withFields(header: PoEntry, fields: Record<string, string>, isOwn = false): PoEntry {
  let [text = ''] = header.texts;
  for (const [name, value] of Object.entries({ 'Content-Type': 'text/plain; charset=UTF-8', ...fields })) {
    const line = new RegExp(`^${name}: *(.*)`, 'im');
    const old = line.exec(text)?.[1];
    if (old === undefined) text += `${/[^\n]$/.test(text) ? '\n' : ''}${name}: ${value}\n`;
    else if (old.toLowerCase() !== value.toLowerCase() && !(isOwn && old && name === 'Language'))
      text = text.replace(line, () => `${name}: ${value}`);
  }
  return withTexts(header, [text]);
}

/** A fuzzy entry counts as untranslated: it is usually a guess by `msgmerge`, and gettext ignores it. */
function isFuzzy({ lead }: PoEntry): boolean {
  return flagsIn(ownComments(lead)).includes('fuzzy');
}

/** Flags are on lines that start with `#,`, separated by commas or white space. */
function flagsIn(comments: string): string[] {
  return (comments.match(/(?<=^#,).*/gm) ?? []).flatMap((line) => line.match(/[^\s,]+/g) ?? []);
}

function withoutFuzzy(entry: PoEntry): PoEntry {
  if (!isFuzzy(entry)) return entry;
  const comments = ownComments(entry.lead);
  const cleared = comments.replace(/^#\|.*\n/gm, '').replace(/^#,(.*)(\n?)/gm, (line, flags: string, end: string) => {
    if (!flagsIn(line).includes('fuzzy')) return line;
    const others = flags.replace(/(?<![^\s,])fuzzy(?![^\s,])[\s,]*/g, '').replace(/[\s,]+$/, '');
    return others ? `#,${others}${end}` : '';
  });
  return { ...entry, lead: entry.lead.slice(0, -comments.length) + cleared };
}

/** The comments that belong to an entry, skipping those of obsolete (`#~`) entries above it. */
function ownComments(lead: string): string {
  return lead.slice(lead.lastIndexOf('\n#~') + 1);
}
