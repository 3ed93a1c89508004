import { diffArrays } from 'diff';

const TIME_LIMIT_MS = 200;
/** How many characters stay on each side of a change when unchanged text is left out. */
const CONTEXT = 70;
const WORDS = new Intl.Segmenter(undefined, { granularity: 'word' });

type Part = { text: string; added?: boolean; removed?: boolean; isOmission?: boolean };

/** Compares by paragraph, and then word by word within those that differ, which keeps long texts quick. */
export function compare(from: string, to: string): Part[] {
  const lines = diff(from.split(/(?<=\n)/), to.split(/(?<=\n)/));
  const words = (text: string): string[] => Array.from(WORDS.segment(text), ({ segment }) => segment);
  const parts = lines.flatMap((part, at) => {
    const next = lines[at + 1];
    if (part.removed && next?.added) return diff(words(part.text), words(next.text));
    return part.added && lines[at - 1]?.removed ? [] : part;
  });
  const joined: Part[] = [];
  for (const part of parts) {
    const last = joined.at(-1);
    if (last && !isChange(last) && !isChange(part)) last.text += part.text;
    else if (part.text) joined.push(part);
  }
  return joined;
}

function diff(from: string[], to: string[]): Part[] {
  const whole = [
    { removed: true, added: false, value: from },
    { removed: false, added: true, value: to },
  ];
  const parts = diffArrays(from, to, { timeout: TIME_LIMIT_MS }) ?? whole;
  return parts.map(({ added, removed, value }) => ({ added, removed, text: value.join('') }));
}

function isChange({ added, removed }: Part): boolean {
  return Boolean(added || removed);
}

/** Leaves out unchanged text, but for a few words beside each change. */
export function abridge(parts: Part[]): Part[] {
  return parts.flatMap((part, at): Part | Part[] => {
    const { text } = part;
    if (isChange(part) || text.length < 3 * CONTEXT) return part;
    const head = at === 0 ? '' : text.slice(0, CONTEXT).replace(/\s\S*$|[\ud800-\udbff]$/, '');
    const tail = at === parts.length - 1 ? '' : text.slice(-CONTEXT).replace(/^\S*\s|^[\udc00-\udfff]/, '');
    return [{ text: head.trimEnd() }, { text: '…', isOmission: true }, { text: tail.trimStart() }];
  });
}
