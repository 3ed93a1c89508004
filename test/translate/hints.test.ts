import { describe, expect, test } from 'vitest';
import { eachText, setUp, shout } from './support.ts';

const llm = (options = {}) => setUp({ provider: { markup: 'tokens', followsHints: true }, ...options });

describe('the glossary', () => {
  const terms = [
    { term: 'Apple' },
    { term: 'cart', translation: 'carrito', locale: 'es', note: 'Of a shop' },
    { term: 'cart', translation: 'changuito', locale: 'es-AR' },
    { term: 'gift cart', translation: 'R&D <cesta>', locale: 'es' },
    { term: 'C++' },
    { term: 'NASA', caseSensitive: false },
    { term: "chef's hat" },
    { term: 'gift', sourceLocale: 'de', translation: 'veneno', locale: 'es' },
    { term: '购物车', translation: 'carrito', locale: 'es' },
    { term: 'รถเข็น', translation: 'carrito', locale: 'es' },
  ];

  test.each([
    ['An Apple is no apple', {}, 'AN Apple IS NO APPLE'],
    ['The cart, not the cartoon or go-kart', {}, 'THE carrito, NOT THE CARTOON OR GO-KART'],
    ['Cart is full', {}, 'Carrito IS FULL'],
    ['The cart', { to: 'es-MX' }, 'THE carrito'],
    ['The cart', { to: 'es-AR' }, 'THE changuito'],
    ['The cart', { to: 'de' }, 'THE CART'],
    ['<p>A gift\u00a0cart and a <b>cart</b></p>', {}, '<p>A R&amp;D &lt;cesta&gt; AND A <b>carrito</b></p>'],
    ['Use C++, says Nasa', {}, 'USE C++, SAYS Nasa'],
    ['A chef’s hat', {}, 'A chef’s hat'],
    ['A gift', {}, 'A GIFT'],
    ['Das gift', { from: 'de' }, 'DAS veneno'],
    ['把Apple放进购物车里', { from: 'zh' }, '把Apple放进carrito里'],
    ['ใส่รถเข็นเลย', { from: 'th' }, 'ใส่carritoเลย'],
  ])('holds for any provider: %s %o', async (value, field, expected) => {
    expect(await setUp({ terms }).translate(value, field)).toBe(expected);
  });

  test('keeps its terms from a provider that cannot be told, and sends nothing for a term alone', async () => {
    const { translate, sent } = setUp({ terms });
    expect(await translate('<h1>Cart</h1><p>Empty the cart now</p>')).toBe(
      '<h1>Carrito</h1><p>EMPTY THE carrito NOW</p>',
    );
    expect(sent()).toEqual(['Empty the <img id=1> now']);
  });

  test('gives an LLM the whole sentence and the terms that occur', async () => {
    const { translate, batches } = llm({ terms });
    await translate('Put the Apple in the cart');
    expect(batches).toMatchObject([{ items: [{ text: 'Put the Apple in the cart' }] }]);
    expect(batches[0].glossary).toEqual([
      { term: 'Apple' },
      { term: 'cart', translation: 'carrito', note: 'Of a shop' },
    ]);
  });

  test.each([
    ['a service', setUp],
    ['an LLM', llm],
  ])('has %s redo only the sentences with a changed term', async (_, make) => {
    const { translate, memory } = make({ terms });
    await translate('Fill the cart. Eat an Apple.');
    const changed = make({ memory, terms: terms.with(1, { ...terms[1], translation: 'cesta' }) });
    await changed.translate('Fill the cart. Eat an Apple.');
    expect(changed.sent()).toEqual([expect.stringContaining('Fill the')]);
  });
});

test('an LLM gets the context, and the neighbours of a lone changed sentence', async () => {
  const { translate, items } = llm();
  await translate('<p>I bought a <b>bat</b>. It flew. Then I slept.</p>', { context: 'A story' });
  await translate('<p>I bought a <b>bat</b>. It broke. Then I slept.</p>', { context: 'A story' });
  expect(items()).toEqual([
    { text: 'I bought a <1>bat</1>.', context: 'A story' },
    { text: 'It flew.', context: 'A story' },
    { text: 'Then I slept.', context: 'A story' },
    { text: 'It broke.', context: 'A story', before: 'I bought a bat.', after: 'Then I slept.' },
  ]);
});

describe('maxLength', () => {
  const wordy = eachText((text, { tooLong, maxLength }) => (tooLong ? 'x'.repeat(maxLength) : `Very ${shout(text)}`));

  test('has an LLM shorten its translation, once', async () => {
    const { translate, items } = llm({ reply: wordy });
    expect([await translate('Save', { maxLength: 6 }), await translate('Save', { maxLength: 6 })]).toEqual([
      'xxxxxx',
      'xxxxxx',
    ]);
    expect(items()).toEqual([
      { text: 'Save', maxLength: 6 },
      { text: 'Save', maxLength: 6, tooLong: 'Very SAVE' },
    ]);
    expect(await translate('Save')).toBe('Very SAVE');
  });

  test('is shared out among sentences, less their markup', async () => {
    const value = await llm({ reply: wordy }).translate('<p>One. A longer one.</p>', { maxLength: 26 });
    expect(value).toBe('<p>xxxxxx xxxxxxxxxxxx</p>');
  });

  test.each([
    ['a service', setUp],
    ['a stubborn LLM', llm],
  ])('is a problem with %s, and never a cut', async (_, make) => {
    const { translate, batches } = make({ reply: eachText(() => 'Far too long') });
    const message = 'The translation has 12 characters, and at most 6 fit';
    expect(await translate('Save', { maxLength: 6 })).toEqual({ ok: false, code: 'too-long', message });
    expect(batches.length).toBeLessThan(4);
  });

  test('counts code points', async () => {
    expect(await setUp().translate('hi 😀😀', { maxLength: 5 })).toBe('HI 😀😀');
  });
});
