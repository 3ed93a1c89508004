/** Short texts to build cases from. `A` is a source sentence, `a` the machine's translation and `A2` its next version. */
import { expect, test } from 'vitest';
import { edited } from './support.ts';

export const [A, B, C, D] = [
  'Apples are sweet.',
  'Bread is baked daily.',
  'Cheese needs a cellar.',
  'Dates come from afar.',
];
export const [A2, B2, R] = ['Apples are sour.', 'Bread is baked weekly.', 'Room 7 is free.'];
export const [a, b, c, d, a2, b2, r] = [A, B, C, D, A2, B2, R].map((text) => text.toUpperCase());
/** A person's corrections, which keep some of the machine's words, and rewordings, which keep none. */
export const [myA, myB] = ['APPLES ARE muy SWEET.', 'BREAD IS BAKED a diario.'];
export const [esA, esB, esC, esR] = ['Qué rica fruta.', 'El pan es de hoy.', 'El queso pide frío.', 'Queda la sala 7.'];
export const NOTE = 'Una nota nuestra.';

export const p = (...texts) => texts.map((text) => `<p>${text}</p>`).join('');
export const list = (...items) => `<ul>${items.map((item) => `<li>${item}</li>`).join('')}</ul>`;
export const table = (...rows) =>
  `<table>${rows.map((cells) => `<tr><td>${cells.join('</td><td>')}</td></tr>`).join('')}</table>`;
export const link = (text, href) => `<a href="${href}">${text}</a>`;

/** Each case is: name, source, the person's version, the new source, the result, and the texts that are reported lost. */
export function testMerges(format, cases) {
  test.each(cases)('%s', async (_, source, value, newSource, expected, lost = []) => {
    const translation = await (await edited(source, value, format)).save(newSource).merge();
    expect([translation.value, translation.lost.map(({ target }) => target)]).toEqual([expected, lost]);
    await translation.merge();
    expect([translation.value, translation.lost, translation.sent]).toEqual([expected, [], []]);
  });
}

/** For each source sentence, its target and how far that is trusted: `=` is certain, `~` assumed and `?` neither. */
export async function pairsOf(translation) {
  const rows = await translation.rows();
  return rows.map(({ target = '', isCertain, isPaired }) => (isCertain ? '=' : isPaired ? '~' : '?') + target);
}
