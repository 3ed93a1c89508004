/** Articles to measure with, the edit that is made to them, and the least that translating them can cost. */
import { readFileSync } from 'node:fs';
import { decodeHTML } from 'entities';

export const LOCALES = ['es', 'de', 'zh'];
export const COPIED = ['slug', 'category', 'url', 'publishedAt'];

const SYLLABLES = 'ba ne ri so tu ka le mi do vu an er is on ul'.split(' ');

/** The same numbers from 0 to 1 for the same seed. */
export function seeded(seed) {
  let state = seed + 1;
  return () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return state / 2 ** 32;
  };
}

/** Gives sentences of made-up words, of which a few are common and most are rare, as in real text. */
export function writer(seed) {
  const random = seeded(seed);
  const word = () =>
    [...Math.floor(20_000 ** random()).toString(15)].map((digit) => SYLLABLES[Number.parseInt(digit, 15)]).join('');
  const words = (most) => Array.from({ length: 1 + Math.floor(random() * most) }, word).join(' ');
  return (inline = (text) => text) => `When ${words(8)} the ${inline(words(3))} ${words(10)}.`;
}

export function article(number, paragraphs = 24) {
  const sentence = writer(number);
  const paragraph = () =>
    `<p>${sentence()} ${sentence((text) => `<a href="/${number}">${text}</a>`)} ${sentence()}</p>`;
  const body = Array.from({ length: paragraphs }, paragraph).join('\n');
  return { title: sentence().slice(0, -1), summary: sentence(), body, slug: `article-${number}` };
}

/** A corpus is a JSON array of `{title, summary, body, slug}`, with `body` in HTML. */
export function loadArticles(corpus) {
  return corpus ? JSON.parse(readFileSync(corpus, 'utf8')) : Array.from({ length: 40 }, (_, number) => article(number));
}

/** Adds a word to the first sentence of a paragraph that has " the " in it. */
export function editOneSentence(html, word = 'revised') {
  return html.replace(/(<p[\s>](?:(?!<\/p>).)*? the )(?![^<]*>)/s, `$1${word} `);
}

const INLINE_TAG = /<\/?(?:a|abbr|b|cite|code|del|em|i|ins|mark|q|s|small|span|strong|sub|sup|time|u)\b[^>]*>/gi;
const segmenter = new Intl.Segmenter('en', { granularity: 'sentence' });

function sentencesOf({ title, summary = '', body }) {
  const blocks = body
    .replace(INLINE_TAG, '')
    .split(/<!--.*?-->|<\/?[a-z][^>]*>/is)
    .map((block) => decodeHTML(block));
  return [title, summary ?? '', ...blocks].flatMap((text) =>
    [...segmenter.segment(text.replace(/\s+/g, ' '))].map(({ segment }) => segment.trim()),
  );
}

/** The visible characters of the distinct sentences that `before` did not have, times the locales. */
export function floorOf(articles, before = []) {
  const known = new Set(before.flatMap(sentencesOf));
  return (
    [...new Set(articles.flatMap(sentencesOf))].filter((text) => !known.has(text)).join('').length * LOCALES.length
  );
}
