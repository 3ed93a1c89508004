import { toTagged } from '../../shared/tagged.ts';
import { isWordEdge } from '../../shared/words.ts';

const TAG = /(<b id="?\d+"?>|<\/b>|<img id="?\d+"? ?\/?>)/;
/** Three digits read as neither a year nor a number that needs a separator. */
const FIRST_NUMBER = 731;

/** The sentence, or a pair of tags in it. `text` is its content without tags. */
type Span = { tag: string; text: string; children: Span[] };

/** The number that stands for a lone tag, and the spaces that were added around it to keep it apart from words. */
type Substitute = { tag: string; number: string; before: string; after: string };

/**
 * An HTML sentence without its tags, for a service that would translate the text between tags piece by piece. A lone
 * tag becomes a number, which translation models copy. The words in a pair are also translated on their own, and the
 * pair goes where that translation occurs in the sentence's.
 *
 * `Open the <b id=1>gate</b> at <img id=2>` gives the `texts` `Open the gate at 731` and `gate`.
 */
export class PlainSentence {
  /** What to translate, as escaped HTML: the sentence, and then the words of each pair. */
  readonly texts: string[];
  readonly #root: Span = { tag: '', text: '', children: [] };
  readonly #substitutes: Substitute[] = [];

  constructor(html: string) {
    const parts = html.split(TAG);
    const spans = [this.#root];
    const open = [this.#root];
    let number = FIRST_NUMBER;
    for (const [at, part] of parts.entries()) {
      if (at % 2 === 0) for (const span of open) span.text += part;
      else if (part === '</b>') open.length = Math.max(1, open.length - 1);
      else if (part.startsWith('<b')) {
        const span = { tag: part, text: '', children: [] };
        open.at(-1)?.children.push(span);
        open.push(span);
        spans.push(span);
      } else {
        while (html.includes(String(number))) number++;
        const before = /[\p{L}\p{N}]$/u.test(this.#root.text) ? ' ' : '';
        const after = /^[\p{L}\p{N}]/u.test(parts[at + 1] ?? '') ? ' ' : '';
        this.#substitutes.push({ tag: part, number: String(number), before, after });
        for (const span of open) span.text += `${before}${number}${after}`;
        number++;
      }
    }
    const phrases = spans.slice(1).map(({ text }) => text.trim());
    this.texts = [...new Set([this.#root.text, ...phrases.filter((text) => /\p{L}/u.test(text))])];
  }

  /**
   * Takes the unescaped translations of `texts`, and returns the sentence as HTML. A tag that has no certain place is
   * left out. The caller's check of tokens notices that, and has the sentence translated in pieces after all.
   */
  withTags(translations: readonly string[]): string {
    const translationOf = ({ text }: Span): string => translations[this.texts.indexOf(text.trim())] ?? text;
    const write = (span: Span, text: string): string => {
      const found = span.children.flatMap((child) => {
        const range = onlyOccurrence(text, translationOf(child), child.text);
        return range ? [{ child, ...range }] : [];
      });
      let [html, done] = ['', 0];
      for (const { child, start, end } of found.sort((a, b) => a.start - b.start)) {
        if (start < done) continue;
        html += `${this.#restore(text.slice(done, start))}${child.tag}${write(child, text.slice(start, end))}</b>`;
        done = end;
      }
      return html + this.#restore(text.slice(done));
    };
    return write(this.#root, translations[0] ?? '');
  }

  /** Escapes translated text, and puts the lone tags back in place of their numbers. */
  #restore(text: string): string {
    return toTagged([text]).replace(/( ?)(\d+)( (?!\d))?/g, (all, left: string, digits: string, right = '') => {
      const found = this.#substitutes.find(({ number }) => number === digits);
      return found ? `${found.before ? '' : left}${found.tag}${found.after ? '' : right}` : all;
    });
  }
}

/** Where `phrase` stands in `text` as whole words, in any letter case. Undefined unless it is there exactly once. */
function onlyOccurrence(text: string, phrase: string, source: string): { start: number; end: number } | undefined {
  // Models tend to end a lone phrase with a full stop.
  const words = source.trim().endsWith('.') ? phrase.trim() : phrase.trim().replace(/[.。]$/, '');
  if (!words) return undefined;
  const ranges = [...text.matchAll(new RegExp(words.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'), 'giu'))]
    .map((match) => ({ start: match.index, end: match.index + match[0].length }))
    .filter(({ start, end }) => isWordEdge(text, start) && isWordEdge(text, end));
  return ranges.length === 1 ? ranges[0] : undefined;
}
