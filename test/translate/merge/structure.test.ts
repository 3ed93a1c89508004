/** Where things go when both sides have changed the structure. See `testMerges` for the columns. */
import { describe } from 'vitest';
import { A, A2, a, a2, B, B2, b, b2, C, c, D, d, esC, list, NOTE, p, R, r, table, testMerges } from './samples.ts';

const h = (text) => `<h2>${text}</h2>`;
const div = (...blocks) => `<div>${blocks.join('')}</div>`;
const pre = (text) => `<pre>${text}</pre>`;
const img = (src, alt?) => (alt ? `<img src="${src}" alt="${alt}">` : `<img src="${src}">`);

describe('what the source adds', () =>
  testMerges('html', [
    [
      "a row is not taken for the person's own",
      table([A, 1]),
      table([a, 1], [NOTE, 2]),
      table([A, 1], [C, 3]),
      table([a, 1], [NOTE, 2], [c, 3]),
    ],
    ['a replaced paragraph keeps its place', p(A), p(NOTE, a), p(C), p(NOTE, c)],
    [
      'a sentence follows its neighbour, even in a sorted paragraph',
      p(`${A} ${B}`),
      p(`${b} ${a}`),
      p(`${A} ${B} ${C}`),
      p(`${b} ${c} ${a}`),
    ],
    [
      'a sentence follows its neighbour into another paragraph',
      p(A, B),
      p(`${a} ${b}`),
      p(A, `${B} ${C}`),
      p(`${a} ${b} ${c}`),
    ],
    [
      'a sentence follows its neighbour out of a split paragraph',
      p(`${A} ${B}`),
      p(a, b),
      p(`${A} ${B} ${C}`),
      p(a, `${b} ${c}`),
    ],
    [
      'a first sentence goes before the next that was there',
      p(`${A} ${B}`),
      p(`${b} ${a}`),
      p(`${C} ${D} ${A} ${B}`),
      p(`${b} ${c} ${d} ${a}`),
    ],
    [
      'a paragraph does not follow its neighbour into a list',
      list(A) + p(B),
      list(p(a, b)),
      list(A) + p(B, C),
      list(p(a, b)) + p(c),
    ],
    [
      'a paragraph goes before a half that the person split off',
      p(A, `${B} ${C} ${D}`),
      p(a, b, `${c} ${d}`),
      p(A, R, `${B} ${C} ${D}`),
      p(a, r, b, `${c} ${d}`),
    ],
    [
      'a last paragraph passes an addition, but not a heading of the person',
      p(A),
      p(a, NOTE) + h(esC),
      p(A, B),
      p(a, NOTE, b) + h(esC),
    ],
    [
      'the end of a section does not pass a later section',
      p(A) + h(B) + p(C),
      p(a, c) + h(b),
      p(A, D) + h(B) + p(C),
      p(a, d, c) + h(b),
    ],
    ['two last paragraphs both end a sorted text', p(A, B), p(b, a), p(A, B, C, D), p(b, a, c, d)],

    [
      'a row of the person stays when nothing is added',
      table([A, 1]),
      table([a, 1], [R, 2]),
      table([A, 1]),
      table([a, 1], [R, 2]),
    ],
    ['a paragraph that the person has split off already', p(`${A} ${B}`, C), p(c, a, b), p(A, B, C), p(c, a, b)],
    [
      'an image that the person has split off too is not doubled',
      p(`${A} ${B} ${C}`),
      p(`${a} ${b}`, `${c} ${img(1)}`),
      p(`${A} ${B}`, `${C} ${img(1)}`),
      p(`${a} ${b}`, `${c} ${img(1)}`),
    ],
    [
      "a code sample is not taken for the person's own",
      p(A),
      p(a) + pre('es'),
      p(A) + pre('en'),
      p(a) + pre('es') + pre('en'),
    ],
    [
      "an image in a paragraph is not taken for the person's own",
      p(A),
      p(`${a} ${img('es')}`),
      p(`${A} ${img('en')}`),
      p(`${a} ${img('es')} ${img('en')}`),
    ],
  ]));

describe('what the source moves', () =>
  testMerges('html', [
    [
      'equal code samples keep their versions',
      pre(1) + pre(1) + p(A),
      pre(2) + pre(3) + p(a),
      p(A) + pre(1) + pre(1),
      p(a) + pre(2) + pre(3),
    ],
    ['columns change places', table([A, 1]), table([a, '1,0']), table([1, A]), table(['1,0', a])],
    [
      "a paragraph leaves its item in the person's order",
      list(p(`${A} ${B}`)),
      list(p(`${b} ${a}`)),
      p(`${A} ${B}`),
      p(`${b} ${a}`),
    ],
    [
      'two sentences change places after the person took a third away',
      p(`${C} ${A} ${B}`, D),
      p(`${a} ${b}`, `${d} ${c}`),
      p(`${C} ${B} ${A}`, D),
      p(`${b} ${a}`, `${d} ${c}`),
    ],
    ["a code sample keeps the person's version", pre(1) + p(A), pre(2) + p(a), p(A) + pre(1), p(a) + pre(2)],
    [
      'a rule moves past an image of the person',
      `${p(img(1, 'A photo'))}<hr>`,
      `${p(img(3, 'A PHOTO'))}<hr>`,
      `<hr>${p(img(1, 'A photo'))}`,
      `<hr>${p(img(3, 'A PHOTO'))}`,
    ],
    [
      'two paragraphs are joined where the first stands',
      p(A, B) + h(C),
      p(a) + h(c) + p(b),
      p(`${A} ${B}`) + h(C),
      p(`${a} ${b}`) + h(c),
    ],
    ['a paragraph does not take a removed one along', p(A, B, C, D), p(a, b, NOTE, c, d), p(C, D, A), p(NOTE, c, d, a)],
    ['a paragraph that the person put last stays there', p(A, B, C, D), p(b, c, a, d), p(B, C, D, A), p(b, c, a, d)],
    [
      'a paragraph leaves its block, and takes the new tag',
      div(p(A, B)),
      div(`<p class="es">${a}</p>`, p(b)),
      p(A) + div(p(B)),
      p(a) + div(p(b)),
    ],
    ["a paragraph stays in the person's item", list(A) + p(B), list(p(b), a), list(A) + p(B, C), list(p(b), a) + p(c)],
    [
      'a sentence stays in the item that the person put it in',
      list(A) + p(`${B} ${C}`),
      list(`${a} ${b}`) + p(c),
      list(A, D) + p(`${B} ${C}`),
      list(`${a} ${b}`, d) + p(c),
    ],
  ]));

describe('what the source removes', () =>
  testMerges('html', [
    ['a middle column', table([A, 1, 2]), table([a, '1,0', '2,0']), table([A, 2]), table([a, '2,0']), ['1,0']],
    [
      'the first of two code samples, as the second changes',
      pre('list all files') + pre('print the path') + p(A),
      pre('list all files') + p(NOTE) + pre('print the path') + p(a),
      pre('print the paths') + p(A),
      p(NOTE) + pre('print the paths') + p(a),
    ],
    [
      'the second of two code samples, as the first changes',
      pre('print the path') + pre('list all files') + p(A),
      pre('print the path') + p(NOTE) + pre('list all files') + p(a),
      pre('print the paths') + p(A),
      pre('print the paths') + p(NOTE, a),
    ],
    [
      'a sentence that the person moved into a row returns when that row goes',
      table([A, 1], [B, 2]) + p(`${C} ${D}`),
      table([a, 1], [`${b} ${c}`, 2]) + p(d),
      table([A, 1]) + p(`${C} ${D}`),
      table([a, 1]) + p(`${c} ${d}`),
    ],
    [
      'a paragraph stays for a sentence that the person moved into it',
      p(A, `${B} ${C}`),
      p(`${a} ${b}`, c),
      p(`${B} ${C}`),
      p(b, c),
    ],
    ['an image goes although its paragraph stays', p(`${A} ${img(1)}`, B), p(b, `${a} ${img(1)}`), p(A, B), p(b, a)],
    [
      'a rule goes from a block that stays for an addition',
      p(A) + div(p(B), '<hr>'),
      p(a) + div(p(b, NOTE), '<hr>'),
      p(A),
      p(a) + div(p(NOTE)),
    ],
    [
      'a cell goes with its column',
      table([A, 1, 2], [B, 3, 4]),
      table([b, 3, 4], [a, 1, 2]),
      table([A, 1], [B, 3]),
      table([b, 3], [a, 1]),
    ],
    [
      'a table stays for an added row',
      p(A) + table([B, 1]),
      p(a) + table([b, 1], [NOTE, 2]),
      p(A),
      p(a) + table([NOTE, 2]),
    ],
    [
      'a paragraph stays for its image',
      p(`${A} ${B} ${img(1)}`, C),
      p(`${a} ${img(1)}`, c),
      p(`${B} ${img(1)}`, C),
      p(img(1), c),
    ],
    ['a paragraph goes when neither side has a sentence left for it', p(`${A} ${B}`, C), p(a, c), p(B, C), p(c)],
    [
      'a paragraph that loses its sentence keeps its image',
      p(`${A} ${img(1)}`, B),
      p(b, `${a} ${img(1)}`),
      p(img(1), B),
      p(b, img(1)),
    ],
    [
      'a table that loses its text stays',
      table([A, 1]) + p(B),
      table([a, 1]) + p(`${b} ${NOTE}`),
      table(['', 1]) + p(B),
      table(['', 1]) + p(`${b} ${NOTE}`),
    ],
    ['a cell stays when its last sentence goes', table([`${A} ${B}`, C]), table([a, c]), table([B, C]), table(['', c])],
  ]));

describe('what a person has dropped', () =>
  testMerges('html', [
    [
      'an emptied cell is filled when its sentence changes',
      table([A, 1]),
      table(['', 1]),
      table([A2, 1]),
      table([a2, 1]),
    ],
    [
      'a table stays although its text is dropped',
      table([A, 1]) + p(B),
      table(['', 1]) + p(b),
      table([A, 1]) + p(B2),
      table(['', 1]) + p(b2),
    ],
    ['a price stays away', table([A, 1]), table([a, '']), table([A2, 1]), table([a2, ''])],
    [
      'a row comes back with its other cells',
      table([A, B, 1], [C, D, 2]),
      table([c, d, 2]),
      table([A2, B, 1], [C, D, 2]),
      table([a2, '', 1], [c, d, 2]),
    ],
    [
      'an item comes back with its image',
      list(`${A} ${img(1)}`, B),
      list(b),
      list(`${A2} ${img(1)}`, B),
      list(`${a2} ${img(1)}`, b),
    ],
    ['an item comes back without its dropped paragraph', list(p(A, B), C), list(c), list(p(A2, B), C), list(p(a2), c)],
    [
      'an image comes back when its text changes',
      p(`${A} ${img(1, 'A photo')}`),
      p(a),
      p(`${A} ${img(1, 'A map')}`),
      p(`${a} ${img(1, 'A MAP')}`),
    ],
    ['a code sample comes back when it changes', p(A) + pre(1), p(a), p(A) + pre(2), p(a) + pre(2)],
    ['a table stays away when only its price changes', p(C) + table([A, 1]), p(c), p(C) + table([A, 2]), p(c)],
    [
      'an image stays when a dropped sentence moves beside it',
      h(img(1)) + p(`${A} ${B}`),
      h(img(1)),
      h(`${img(1)} ${B}`) + p(A),
      h(img(1)),
    ],
    [
      'an image does not carry its paragraph along',
      p(`${A} ${img(1, 'A photo')}`, B),
      p(`${img(1, 'A PHOTO')} ${b}`),
      p(`${A2} ${img(1, 'A photo')}`, B),
      p(a2, `${img(1, 'A PHOTO')} ${b}`),
    ],
    ['a sentence beside an image', p(A, `${img(1)} ${A}`), p(a, img(1)), p(A, `${img(1)} ${A}`), p(a, img(1))],
  ]));

describe('what a person has changed', () =>
  testMerges('html', [
    [
      'an item does not take the tag of the paragraph that it was',
      p(A, B),
      list(a) + p(b),
      `<p class="x">${A}</p>${p(B)}`,
      list(a) + p(b),
    ],
    ['a row of their own keeps its price', p(A), p(a) + table([NOTE, 2]), p(A2), p(a2) + table([NOTE, 2])],
    [
      'a block without sentences is known by its image',
      `${div(p(img(1)))}<hr>${p(A)}`,
      `<hr>${div(h(img(1)))}${p(a)}`,
      `${div(p(img(3)))}<hr>${p(A)}`,
      `<hr>${div(h(img(3)))}${p(a)}`,
    ],

    ['cells whose texts they swapped', table([A, B, 1]), table([b, a, 1]), table([A, B2, 1]), table([b2, a, 1])],
    ['a cell that they added', table([A, 1]), table([NOTE, a, 1]), table([A, 2]), table([NOTE, a, 2])],
  ]));
