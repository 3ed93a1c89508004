import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { eachText, setUp, shout } from './support.ts';

const GATE = 'Open the <a href="/x">green gate</a>, <em>slowly</em>.<br>';
const SPLIT = 'OPEN THE <a href="/x">GREEN GATE</a>, <em>SLOWLY</em>.<br>';
const answering = (reply, options = {}) =>
  setUp({ reply: eachText((text) => (text.includes('<') ? reply : shout(text))), ...options });

describe('what is sent', () => {
  test.each([
    ['html', ['Q&amp;A on <b id=1>tea</b> for <img id=2> now']],
    ['tokens', ['Q&amp;A on <1>tea</1> for <2/> now']],
    ['none', ['Q&A on', 'tea', 'for', 'now']],
  ])('with markup %s', async (markup, texts) => {
    const { translate, sent } = setUp({ provider: { markup } });
    expect(await translate('Q&amp;A on <i class="x">tea</i> for <code>two</code> now')).toBe(
      'Q&amp;A ON <i class="x">TEA</i> FOR <code>two</code> NOW',
    );
    expect(sent()).toEqual(texts);
  });

  test('is only the text between tags with inlineMarkup "split"', async () => {
    const { translate, sent } = setUp({ inlineMarkup: 'split' });
    expect(await translate(GATE)).toBe(SPLIT);
    expect(sent()).toEqual(['Open the', 'green gate', 'slowly']);
  });

  test.each([
    ['words', 'one more word, '.repeat(300).trim()],
    ['a long link', `See <a href="/x">${'very '.repeat(200)}long</a> here`],
    ['no spaces', 'x😀'.repeat(500)],
    ['many tags', 'a <b>b</b> '.repeat(200).trim()],
  ])('is within the limit for a sentence of %s', async (_, value) => {
    const { translate, sent } = setUp({ limits: { size: 100 } });
    expect(await translate(value, { format: 'html' })).toBe(shout(value));
    expect(sent().filter((text) => text.length > 100 || !text.isWellFormed())).toEqual([]);
  });
});

describe('a reply is mended', () => {
  const mended = '<em>Lento</em> abre la <a href="/x">puerta verde</a>.<br>';
  test.each([
    ['in another order', '<b id=2>Lento</b> abre la <b id=1>puerta verde</b>.'],
    [
      'with other attributes',
      `<B style=";direction:ltr" ID='2'>Lento</B> abre la <b id="1" onclick="x()">puerta verde</b>.`,
    ],
    ['with padding', ' <b id=2> Lento </b> abre la<b id=1> puerta verde </b> . '],
    ['with a pair for each word', '<b id=2>Lento</b> abre la <b id=1>puerta</b> <b id=1>verde</b>.'],
    ['with a pair in two places', '<b id=2>Lento</b> <b id=1>abre</b> la <b id=1>puerta verde</b>.'],
    ['with a doubled pair', '<b id=2><b id=2>Lento</b></b> abre la <b id=1>puerta verde</b>.'],
    [
      'with invented tags',
      '<p><b id=2>Lento</b> <b id=9>abre</b> <b>la</b> <b id=1><font>puerta</font> verde</b>.</p>',
    ],
    ['with entities and control characters', '<b id=2>&#76;ento</b> abre\0 la <b id=1>puerta verde</b>&period;'],
  ])('%s', async (_, reply) => {
    const { translate, batches } = answering(reply);
    expect(await translate(GATE)).toBe(mended);
    expect(batches).toHaveLength(1);
  });

  test("with an LLM's loose tokens", async () => {
    const { translate } = answering('< 2>Lento</ 2> abre la <1 >puerta verde</1>.', { provider: { markup: 'tokens' } });
    expect(await translate(GATE)).toBe(mended);
  });

  test('when it has unescaped the tags that the text speaks of', async () => {
    const { translate } = setUp({ reply: eachText(() => 'Usa <p> o <b id=1> aquí') });
    expect(await translate('Use &lt;p&gt; or &lt;b id=1&gt; here', { format: 'html' })).toBe(
      'Usa &lt;p&gt; o &lt;b id=1&gt; aquí',
    );
  });
});

describe('a reply beyond mending', () => {
  test.each([
    ['a lost pair', 'Abre la puerta, <b id=2>lento</b>.'],
    ['an open pair', 'Abre la <b id=1>puerta, <b id=2>lento</b>.'],
    ['an emptied pair', 'Abre la puerta<b id=1></b>, <b id=2>lento</b>.'],
    ['an invented lone token', 'Abre <img id=7> <b id=1>puerta</b>, <b id=2>lento</b>.'],
    ['nesting that the format refuses', 'Abre la <b id=1>puerta, <b id=2>lento</b></b>.'],
  ])('with %s gives way to the texts between tags, which are remembered', async (_, reply) => {
    const { translate, sent, memory } = answering(reply);
    expect([await translate(GATE), await translate(GATE)]).toEqual([SPLIT, SPLIT]);
    expect(sent()).toHaveLength(4);
    expect([...memory.entries.values()]).toMatchObject([{ target: 'OPEN THE <1>GREEN GATE</1>, <2>SLOWLY</2>.' }]);
  });

  test.each(['<p></p>', 'Hola {{secret}}'])('such as %s is a problem, and is not remembered', async (reply) => {
    const { translate, memory } = setUp({ reply: eachText(() => reply) });
    expect(await translate('Hello')).toMatchObject({ ok: false, code: 'unusable' });
    expect(memory.entries.size).toBe(0);
  });
});

test('a value that its format cannot read is a problem', async () => {
  expect(await setUp().translate(42, { format: 'html' })).toMatchObject({ ok: false, code: 'unreadable' });
});

describe('for any HTML', () => {
  const text = fc.constantFrom(
    'word',
    'Two words',
    ' ',
    '  ',
    '. ',
    ', ',
    '&amp;',
    '&lt;',
    '日本',
    '😀',
    '<br>',
    '<img src="a">',
  );
  const { html } = fc.letrec((tie) => ({
    html: fc
      .array(fc.oneof({ maxDepth: 3 }, text, text, tie('element')), { maxLength: 6 })
      .map((parts) => parts.join('')),
    element: fc
      .tuple(fc.constantFrom('b', 'i', 'span'), tie('html'))
      .map(([name, inner]) => `<${name}>${inner}</${name}>`),
  }));
  const settings = fc.record({
    provider: fc.record({ markup: fc.constantFrom('html', 'tokens', 'none') }),
    limits: fc.record({ size: fc.constantFrom(40, 10_000) }),
  });
  const tagsOf = (value) => (value.match(/<[^>]*>/g) ?? []).sort();

  test('an unchanged reply changes nothing', async () => {
    const property = fc.asyncProperty(html, settings, async (value, options) => {
      const { translate } = setUp({ ...options, reply: eachText((sent) => sent) });
      expect(await translate(value, { format: 'html' })).toBe(value);
    });
    await fc.assert(property, { seed: 7, numRuns: 200 });
  });

  test('any reply gives the same tags, or a problem', async () => {
    const tokens = ['<b id=1>', '<b id=2>', '</b>', '<img id=1>', '<img id=2>', '<1>', '</1>', '<2/>'];
    const junk = fc.array(fc.constantFrom(...tokens, '<script>', '&lt;a&gt;', '<', '"', ' ', 'uno', '\ud800'));
    const property = fc.asyncProperty(html, settings, junk, async (value, options, parts) => {
      const result = await setUp({ ...options, reply: eachText(() => parts.join('')) }).translate(value, {
        format: 'html',
      });
      if (result.ok !== false) expect(tagsOf(result)).toEqual(tagsOf(value));
    });
    await fc.assert(property, { seed: 7, numRuns: 200 });
  });
});
