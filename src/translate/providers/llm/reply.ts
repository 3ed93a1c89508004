import { languageOf } from '../languages.ts';
import type { Batch } from '../provider.ts';
import { readEntries } from './entries.ts';

const PREAMBLE = /^[^:\n]{0,40}\btranslat(?:ion|ed)\b[^:\n]{0,40}:|\((?:translator's )?note:/i;
const APOLOGY = /^(?:I['’]m sorry|I am sorry|I can(?:no|['’])t|As an AI)\b/i;

/**
 * Returns each item's translation, with `undefined` where the reply has none that can be trusted. Returns `undefined`
 * instead of a list when a batch of several items came back misnumbered.
 */
export function readReply(reply: string, batch: Batch): (string | undefined)[] | undefined {
  const { items } = batch;
  const nothing = items.map(() => undefined);
  const entries = readEntries(reply);
  const byId = new Map<number, string | undefined>();
  for (const { id, text } of entries) byId.set(id, byId.has(id) && byId.get(id) !== text ? undefined : text);

  // A model that counts from 0, or runs one past the end, has put texts under their neighbours' ids.
  const isShifted = byId.has(0) || byId.has(items.length + 1);
  if (isShifted) return items.length > 1 ? undefined : nothing;

  const texts = items.map((item, at) => {
    const text = byId.get(at + 1);
    return text?.trim() && !isChatter(text, item.text, batch.to) ? text : undefined;
  });
  return isEcho(texts, batch) ? nothing : texts;
}

/** Whether the model has added words of its own to a translation, or put them in its place. */
function isChatter(text: string, source: string, to: string): boolean {
  const adds = (mark: RegExp): boolean => text.split(mark).length > source.split(mark).length;
  return (
    text.length > 3 * Buffer.byteLength(source) + 80 ||
    (text.trim().includes('\n') && adds(/\n/)) ||
    (PREAMBLE.test(text) && adds(/[:：]/)) ||
    (APOLOGY.test(text) && languageOf(to) !== 'en')
  );
}

/**
 * Whether the model returned the whole batch untranslated. Names rightly stay the same, so the batch must contain
 * prose.
 */
function isEcho(texts: (string | undefined)[], { items, from, to }: Batch): boolean {
  const answered = items.filter((_, at) => texts[at] !== undefined);
  return (
    languageOf(from) !== languageOf(to) &&
    items.every((item, at) => (texts[at] ?? item.text).trim() === item.text.trim()) &&
    answered.some((item) => isProse(item.text))
  );
}

/** Three words in lower case, or a dozen letters of a script that has no case. */
function isProse(text: string): boolean {
  return (text.match(/(?:^|\s)\p{Ll}{2}/gu)?.length ?? 0) >= 3 || (text.match(/\p{Lo}/gu)?.length ?? 0) >= 12;
}
