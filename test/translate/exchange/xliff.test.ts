import fc from 'fast-check';
import { expect, it } from 'vitest';
import { toTagged } from '../../../src/shared/tagged.ts';
import { readXliff } from '../../../src/translate/exchange/xliff-read.ts';
import { writeXliff } from '../../../src/translate/exchange/xliff-write.ts';

async function unitsOf(xml) {
  const units = [];
  for await (const file of (await readXliff(Buffer.from(xml))).files) units.push(...file.units);
  return units;
}

const v1 = (unit) =>
  `<xliff version="1.2"><file><body><group><trans-unit id="u">${unit}</trans-unit></group></body></file></xliff>`;
const v2 = (unit) => `<xliff version="2.0"><file><unit id="u">${unit}</unit></file></xliff>`;

it.each(['1.2', '2.0'])('gives back any sentence that it wrote in %s', async (version) => {
  const awkward = fc.constantFrom(...'<>&"\'\t\r\0\v\x1b\ufffe\uffff\ud800 é😀', ']]>', '&amp;');
  const text = fc.string({ unit: awkward });
  const property = fc.asyncProperty(text, text, text, async (a, b, note) => {
    const [open, close, lone] = [
      { kind: 'open', id: 1 },
      { kind: 'close', id: 1 },
      { kind: 'lone', id: 2 },
    ];
    const [source, target] = [toTagged([`a${a}`, open, b, close, lone]), toTagged([lone, b, open, a, close])];
    const units = [{ id: 'u', name: note, source, target, state: 'person', locked: false, notes: { context: note } }];
    let xml = '';
    for await (const part of writeXliff([{ original: note, from: 'en', units }], { version, from: 'en', to: 'es' }))
      xml += part;
    expect(await unitsOf(xml)).toMatchObject([{ source, target, state: 'translated' }]);
  });
  await fc.assert(property, { seed: 6, numRuns: 60 });
});

it.each([
  [
    'bpt, ept and ph',
    v1(`<source>Go <bpt id="7" rid="r">&lt;b></bpt>on<ept id="8" rid="r"/><ph id="9">{x}</ph></source>
      <target><ph id="9">{x}</ph> <bx id="7"/>Sigue<ex id="7"/></target><alt-trans><target>No</target></alt-trans>`),
    { source: 'Go <1>on</1><2/>', target: '<2/> <1>Sigue</1>' },
  ],
  [
    'segments marked in 1.2',
    v1(`<source>One; two</source><seg-source><mrk mtype="seg" mid="1">One;</mrk> <mrk mtype="seg" mid="2">two</mrk></seg-source>
      <target state="signed-off"><mrk mtype="seg" mid="1">Uno;</mrk><mrk mtype="seg" mid="2"><![CDATA[d&s]]></mrk></target>`),
    { source: 'One; two', target: 'Uno; d&amp;s', state: 'approved', isPartial: false },
  ],
  [
    'a segment left empty',
    v1('<source>A b</source><target><mrk mtype="seg">A</mrk> <mrk mtype="seg"/></target>'),
    { isPartial: true },
  ],
  [
    'split and reordered segments with sc and ec',
    v2(`<segment state="final"><source><sc id="1"/>One:</source><target order="3">uno<ec startRef="1"/></target></segment>
      <ignorable><source> </source></ignorable>
      <segment state="translated"><source>two<ec startRef="1"/></source><target order="1"><sc id="1"/><sm id="m"/>Dos:<em startRef="m"/></target></segment>`),
    { source: '<1>One: two</1>', target: '<1>Dos: uno</1>', state: 'translated' },
  ],
  [
    'indented inline elements',
    v1(
      '<source>a</source><target>\r\n  Abre\n  la (\n  <g id="1">\n    puerta\n  </g>\n  ) y\n  <x id="2"/>\n  .\n</target>',
    ),
    { target: 'Abre la (<1>puerta</1>) y <2/>.', isIndented: true },
  ],
  [
    'namespace prefixes',
    v2('<segment><source>a</source><target><pc id="1">b</pc></target></segment>').replace(/<(\/?)/g, '<$1x:'),
    { target: '<1>b</1>' },
  ],
  ['a copy of the source', v1('<source>Hi</source><target state="new">Hi</target>'), { target: undefined }],
])('reads %s', async (_, xml, expected) => {
  expect(await unitsOf(xml)).toMatchObject([expected]);
});

it.each([
  [`<!DOCTYPE xliff [<!ENTITY e SYSTEM "absent.txt">]>${v1('<source>&e;</source>')}`, /undefined entity/],
  [`<!DOCTYPE xliff [<!ENTITY a "a"><!ENTITY e "&a;&a;">]>${v1('<source>&e;</source>')}`, /undefined entity/],
  [v1(`${'<g>'.repeat(300)}${'</g>'.repeat(300)}`), /more than 200 levels/],
  [v1('<source>a</source>').slice(0, -8), /unclosed tag: xliff/],
  ['<tmx/>', /not XLIFF: it starts with <tmx>/],
  ['', /empty/],
])('refuses a whole document before giving any of it (%#)', async (xml, message) => {
  await expect(readXliff(Buffer.from(xml))).rejects.toThrow(message);
});
