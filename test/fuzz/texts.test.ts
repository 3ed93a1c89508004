import { expect, test } from 'vitest';
import { checkJson, checkJsonText } from '../../src/base/check-json.ts';
import { DEFAULT_LIMITS } from '../../src/base/limits.ts';
import { Masks } from '../../src/files/mail/calls.ts';
import { kratos } from '../../src/files/mail/kratos.ts';
import { renderMarkup } from '../../src/files/mail/markup.ts';
import { messageFor } from '../../src/files/mail/message.ts';
import { razor } from '../../src/files/mail/razor.ts';
import { applyDelta, createDelta } from '../../src/repository/history/delta.ts';
import { parseJsonText } from '../../src/shared/detect-format.ts';
import { readGlossary } from '../../src/translate/exchange/glossary-file.ts';
import { readTmx } from '../../src/translate/exchange/tmx.ts';
import { readXliff } from '../../src/translate/exchange/xliff-read.ts';
import { spliced } from '../translate/formats/support.ts';
import { fuzz, mutated, unlessRefused } from './mutate.ts';

const EMBEDDED = [
  'Hi {{ user.name | upcase }}, {% if a > 1 %}see <%= link %>{% endif %} or %{price} and %(n)d. Bye :name, @:common.ok $t(key).',
  '[caption id="a" title="Red door"]A door[/caption] {{< figure alt="A gate" >}} [code]let a[/code] <?php echo $a ?> [[Page|the page]] $x^2$.',
];
const ICU =
  "Hi <b>{name}</b>, it''s {n, plural, offset:1 =0 {no cat} one {# cat} other {{g, select, f {her} other {'{'#}} cats}}.";

test.each([
  ['text', EMBEDDED],
  ['html', EMBEDDED.map((text) => `<p title="{{ a }} b">${text}</p>`)],
  ['markdown', EMBEDDED.map((text) => `---\ntitle: Top\n---\n\n> *So* ${text}\n`)],
  ['icu', [ICU]],
  ['json', ['{"title": "Red \\"door\\"", "rows": [{"text": "<p>Go \\u00e9 now.</p>"}, 1, null]}']],
  ['xml', ['<?xml version="1.0"?><doc a="b"><p>Red <b>door</b> &amp; gate.</p><![CDATA[Go now]]><!-- c --></doc>']],
])('damaged %s is refused, or is given back unchanged and can be translated', async (format, samples) => {
  const accepted = await fuzz(mutated(...samples), async (value) => {
    const result = await unlessRefused(() => spliced(value, format, (same) => same));
    if (!result) return false;
    expect(result).toEqual({ value, refused: [] });
    return spliced(value, format);
  });
  expect(accepted).toBeGreaterThan(0);
});

test.each([
  [
    'Razor',
    razor,
    '@if (a < b) { <p>((t "hi", {"name": "@Model.Name"}))</p> @:((t \'bye\'))\n} else { F("}"); } @Url.To("a")',
  ],
  ['Go', kratos, '{{ if eq .A "}}" }}<p>((t "hi", {"name": "{{ .Name }}"}))</p>{{ end }}\n((t \'bye\')) {{ `a` }}'],
])('a damaged %s mail has a fault, or keeps all that is no call', async (_, engine, sample) => {
  const accepted = await fuzz(mutated(sample), (text) => {
    const faults = new Set();
    const masks = new Masks(engine, faults);
    const { template, calls } = masks.reveal(masks.hide({ path: 'mail.txt', text }, false));
    if (faults.size > 0) return false;
    const positionAt = engine.positionsIn(template);
    for (const { start } of calls) expect(positionAt(start)).toMatch(/^(?:top|block|line|code)$/);
    const uncommented = text.replace(engine.comment, '');
    let at = 0;
    for (const [index, { start }] of [...calls, { start: template.length }].entries()) {
      const between = template.slice(calls[index - 1]?.end ?? 0, start);
      at = uncommented.indexOf(between, at);
      expect(at, between).toBeGreaterThanOrEqual(0);
      at += between.length;
    }
    return true;
  });
  expect(accepted).toBeGreaterThan(0);
});

test('a damaged message of a mail has a fault, or adds no element or attribute of its own', async () => {
  const original = [{ from: 'text', value: '<a href="/a">Go</a>' }];
  const call = { key: 'hi', params: { name: '@Model.Name', n: 2, g: 'f' }, location: 'mail.mjml:1' };
  const samples = [ICU, '<a href="/b">{name}</a> <a href=x onclick="f()">A</a> <img src=x> <i>&amp;</i>'];
  const accepted = await fuzz(mutated(...samples), (hi) => {
    const message = messageFor(call, { language: 'pl', path: 'pl.json', messages: { hi } }, false);
    if ('fault' in message) return false;
    const render = (medium) =>
      renderMarkup(message, original, medium)
        .pieces.map(({ value }) => value)
        .join('');
    expect(render('attribute')).not.toMatch(/[<>"']/);
    const allowed = /<\/?(?:a|b|i|u|s)(?:\s+href(?:\s*=\s*(?:"[^"]*"|'[^']*'|[^\s"'<>]+))?)*\s*\/?>/gi;
    expect(render('html').replace(allowed, '')).not.toMatch(/[<>]/);
    return true;
  });
  expect(accepted).toBeGreaterThan(0);
});

async function all(rows) {
  const found = [];
  for await (const row of rows) found.push(row);
  return found;
}
const glossaryRows = async (bytes) => (await readGlossary(bytes)).rows;
const xliffFiles = async (bytes) => all((await readXliff(bytes)).files);

test.each([
  ['CSV', glossaryRows, 'en;es;note\r\ndoor;puerta;"A ""big""\none"\r\ngate;verja;\r\n'],
  [
    'TBX',
    glossaryRows,
    '<martif type="TBX" xml:lang="en"><text><body><termEntry><langSet xml:lang="en"><tig><term>door</term></tig></langSet><langSet xml:lang="es"><tig><term>puerta</term></tig></langSet></termEntry></body></text></martif>',
  ],
  [
    'TMX',
    async (bytes) => all((await readTmx(bytes)).rows),
    '<tmx version="1.4"><header srclang="en"/><body><tu changedate="20200101T000000Z"><tuv xml:lang="en"><seg>A <bpt i="1">&lt;b></bpt>door<ept i="1"/></seg></tuv><tuv xml:lang="es"><seg>Una <ph x="1"/>puerta</seg></tuv></tu></body></tmx>',
  ],
  [
    'XLIFF 1.2',
    xliffFiles,
    '<xliff version="1.2"><file original="a" target-language="es"><body><trans-unit id="1"><source>A <g id="1">door</g></source><target state="final"><mrk mtype="seg" mid="1">Una <x id="2"/></mrk></target></trans-unit></body></file></xliff>',
  ],
  [
    'XLIFF 2',
    xliffFiles,
    '<xliff version="2.0" trgLang="es"><file original="a"><unit id="1"><segment state="final"><source>A <pc id="1">door</pc></source><target>Una <sc id="1"/><cp hex="0001"/><ec startRef="1"/></target></segment></unit></file></xliff>',
  ],
])('a damaged %s file is read or refused', async (_, read, sample) => {
  const rowsIn = async (text) => (await unlessRefused(() => read(Buffer.from(text))))?.length;
  expect(await fuzz(mutated(sample), rowsIn)).toBeGreaterThan(0);
});

test('the values of a body are counted alike before and after it is parsed', async () => {
  const accepted = await fuzz(
    mutated('[{"a,[": [1, [], {}, "\\\\", "\\"]"]}, [ [ null ] ], {"b": ""}]'),
    async (text) => {
      const parsed = parseJsonText(text);
      const nodeValues = parsed && (await unlessRefused(() => checkJson(parsed, DEFAULT_LIMITS)));
      if (!nodeValues) return false;
      checkJsonText(text, { ...DEFAULT_LIMITS, nodeValues });
      expect(() => checkJsonText(text, { ...DEFAULT_LIMITS, nodeValues: nodeValues - 1 })).toThrow(/values/);
      return true;
    },
  );
  expect(accepted).toBeGreaterThan(0);
});

test('a delta that has been stored as UTF-8 JSON still gives its text', async () => {
  const base = `${'😀'.repeat(40)}${EMBEDDED.join('😁\n')}${'😁'.repeat(40)}`;
  const shared = await fuzz(mutated(base), (text) => {
    const delta = JSON.parse(Buffer.from(JSON.stringify(createDelta(base, text))).toString());
    expect(applyDelta(base, delta)).toBe(text);
    return delta.some(Array.isArray);
  });
  expect(shared).toBeGreaterThan(0);
});
