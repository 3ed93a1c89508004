/**
 * `node bench/alignment.js [FOLDER]` aligns the Spanish Debian Reference with the English one; see docs/internals/merge.md.
 *
 * Both are generated from one DocBook file, so the nth paragraph of one translates the nth of the other. That is the
 * truth that pairs are checked against. The aligner gets only runs of bare `<p>` elements, as they are and disturbed.
 */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { adoptTranslation, listSegments, segmentValue } from '../dist/src/translation.js';

const folder = process.argv[2] ?? '/usr/share/debian-reference';
const PAGE_SIZE = 8;
const plain = (html) => html.replace(/<[^>]*>|&\w+;|[^\p{L}\p{N}]/gu, '');

function paragraphsOf(name) {
  const html = readFileSync(join(folder, name), 'utf8');
  return [...html.matchAll(/<p>(.*?)<\/p>/gs)].map(([, text]) => text.replace(/\s+/g, ' ').trim());
}

/** Pages of translated paragraphs, each `[English, Spanish]`. Those left in English would be too easy. */
function* readPages() {
  for (const name of readdirSync(folder).filter((it) => it.endsWith('.en.html'))) {
    const [english, spanish] = [name, name.replace('.en.', '.es.')].map(paragraphsOf);
    if (english.length !== spanish.length) continue;
    const pairs = english.map((text, at) => [text, spanish[at]]).filter(([en, es]) => plain(en) !== plain(es));
    for (let at = 0; at + PAGE_SIZE <= pairs.length; at += PAGE_SIZE) yield pairs.slice(at, at + PAGE_SIZE);
  }
}

/** Each gives the Spanish page from its paragraphs, a place in it, and a paragraph of another page. */
const VARIANTS = {
  'as published': (page) => page,
  'one dropped': (page, at) => page.toSpliced(at, 1),
  'one added': (page, at, foreign) => page.toSpliced(at, 0, foreign),
  'two joined': (page, at) => page.toSpliced(at, 2, `${page[at]} ${page[at + 1]}`),
  'two swapped': (page, at) => page.toSpliced(at, 2, page[at + 1], page[at]),
};

const toHtml = (paragraphs) => paragraphs.map((text) => `<p>${text}</p>`).join('\n');
const pages = [...readPages()];
const results = {};
for (const [variant, disturb] of Object.entries(VARIANTS)) {
  const counts = { sentences: 0, paired: 0, 'paired, wrong': 0, certain: 0, 'certain, wrong': 0 };
  for (const [number, page] of pages.entries()) {
    const field = { value: toHtml(page.map(([en]) => en)), format: 'html', from: 'en', to: 'es' };
    const spanish = page.map(([, es]) => es);
    const value = toHtml(disturb(spanish, number % (PAGE_SIZE - 1), pages.at(number - 40)[0][1]));
    const rows = await listSegments(await adoptTranslation(field, value, { editor: 'debian' }), field);
    const truths = [];
    for (const [en, es] of page) {
      const [own, other] = [await sentencesOf(en, 'en'), await sentencesOf(es, 'es')];
      // Within a paragraph the order decides, if both sides have as many sentences.
      truths.push(...own.map((_, at) => (own.length === other.length ? other[at] : other.join(''))));
    }
    for (const [at, { source, target, isPaired, isCertain }] of rows.entries()) {
      // A section number may be part of the English sentence, and stand before the Spanish one.
      const words = plain(target ?? '').replace(new RegExp(`^${/^\d*/.exec(plain(source))[0]}`), '');
      const isWrong = isPaired && !truths[at].includes(words);
      counts.sentences++;
      counts.paired += Number(isPaired);
      counts.certain += Number(isCertain);
      counts['paired, wrong'] += Number(isWrong);
      counts['certain, wrong'] += Number(isWrong && isCertain);
      if (isWrong && isCertain) console.error(`${variant}:\n  ${source}\n  ${target}`);
    }
  }
  results[variant] = counts;
}
console.log(`${pages.length} pages of ${PAGE_SIZE} paragraphs`);
console.table(results);

async function sentencesOf(html, from) {
  const { segments } = await segmentValue(toHtml([html]), 'html', { from, to: from });
  return segments.map(({ text }) => plain(text));
}
