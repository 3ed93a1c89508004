import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toPieces, toTagged } from '../../src/shared/tagged.ts';
import { restoreSpaces } from '../../src/translate/segment/restore-spaces.ts';

const restored = (source, reply, to) => toTagged(restoreSpaces(toPieces(source), toPieces(reply), to));

test.each([
  ['Watch a <1>short film</1> now.', 'Sieh ein<1>kurzes Video</1>an.', 'de', 'Sieh ein <1>kurzes Video</1> an.'],
  ['Put it in the <1/> and pay.', 'In den<1/>und zahlen.', 'de', 'In den <1/> und zahlen.'],
  ['Hello, <1/> <2/>!', 'Hola,<1/><2/>!', 'es', 'Hola, <1/> <2/>!'],
  ['A <1><2>b</2></1> <3>c</3>', 'Un<1><2>b</2></1><3>c</3>', 'fr', 'Un <1><2>b</2></1> <3>c</3>'],
  ['<1>Video</1> ansehen', 'Watch<1>video</1>', 'en', 'Watch <1>video</1>'],
  ['Open <1/>.', '<1/>öffnen.', 'de', '<1/> öffnen.'],
  ["Start your '<1>Basic</1>' plan", "Starte Ihren<1>'Basic</1>'-Plan", 'de', "Starte Ihren <1>'Basic</1>'-Plan"],
  ['今すぐ<1/>を開く', 'Open<1/>now', 'en', 'Open <1/> now'],
  ['Open <1/> now', 'افتح<1/>الآن', 'ar', 'افتح <1/> الآن'],
])('a dropped space comes back: %s', (source, reply, to, expected) => {
  expect(restored(source, reply, to)).toBe(expected);
});

test.each([
  ['un<1>believ</1>able <2/>px', 'in<1>cre</1>íble <2/>px', 'es'],
  ['It is so.<1>3</1>', 'Es así<1>3</1>.', 'es'],
  ['Open the <1>tool</1> now', "Ouvrez l'<1>outil</1>, vite", 'fr'],
  ['The <1/> plan of <2/> is', 'Der <1/>-Plan, <2/>s Plan', 'de'],
  ['Open <1>Windows</1> 11 now', 'Microsoft<1>Windows</1>11を開く', 'ja'],
  ['Hello <1/> there', '안녕하세요 <1/>님', 'ko'],
  ['In the <1>house</1> now', 'Şimdi <1>ev</1>de', 'tr'],
  ['Tea and <1>cake</1>', 'شاي و<1>كعك</1>', 'ar'],
  ['Sit in <1>London</1>', 'שב ב<1>לונדון</1>', 'he'],
  ['a <1>b</1> c', 'a\u00a0<1>b</1>\nc', 'fr'],
])('what belongs together stays so: %s', (source, reply, to) => {
  expect(restored(source, reply, to)).toBe(reply);
});

test('any sentence of spaced words gets back exactly the spaces that were dropped', () => {
  const word = fc.constantFrom('word', 'año', '12', '<#/>', '<#>two words</#>');
  const property = fc.property(fc.array(word), fc.infiniteStream(fc.boolean()), (words, drops) => {
    const source = words.map((it, at) => it.replaceAll('#', String(at + 1))).join(' ');
    const reply = source.replace(/ (?=<)|(?<=>) /g, () => (drops.next().value ? '' : ' '));
    expect(restored(source, reply, 'es')).toBe(source);
  });
  fc.assert(property, { seed: 7, numRuns: 300 });
});
