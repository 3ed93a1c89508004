import { describe, expect, test } from 'vitest';
import { eachText, lines, mapMemory, setUp, shout } from './support.ts';

describe('a sentence is paid for once', () => {
  test('within a value, across calls in flight and afterwards', async () => {
    const { translate, sent } = setUp();
    await Promise.all([translate('Go on. Go on. Stop here.'), translate('<p>Go on.</p>')]);
    expect(await translate('Stop here. Then rest.')).toBe('STOP HERE. THEN REST.');
    expect(sent()).toEqual(['Go on.', 'Stop here.', 'Then rest.']);
  });

  test('also when it is asked for while memory is being written', async () => {
    const memory = mapMemory();
    const { translate, sent } = setUp({ memory });
    const { remember } = memory;
    let second: Promise<unknown>;
    memory.remember = async (entries) => {
      second = translate('Go on.');
      await new Promise((resolve) => setImmediate(resolve));
      await remember(entries);
    };
    expect([await translate('Go on.'), await second]).toEqual(['GO ON.', 'GO ON.']);
    expect(sent()).toEqual(['Go on.']);
  });

  test('per language pair and context, and again when fresh', async () => {
    const { translate, sent } = setUp();
    for (const field of [{}, { to: 'de' }, { from: 'fr' }, { context: 'A verb' }, { maxLength: 20 }])
      await translate('Book', field);
    expect(sent()).toHaveLength(4);
    await translate('Book', {}, { fresh: true });
    expect(sent()).toHaveLength(5);
  });
});

test.each([
  ['the name', { name: 'other' }, 0],
  ['a secret', { identity: { type: 'test', config: { apiKey: 'new' } } }, 0],
  ['inlineMarkup, for a sentence without any', { inlineMarkup: 'split' }, 0],
  ['a term that does not occur', { terms: [{ term: 'summer' }] }, 0],
  ['a term that occurs', { terms: [{ term: 'winter' }] }, 1],
  ['the type', { identity: { type: 'other' } }, 1],
  ['the model', { identity: { type: 'test', config: { model: 'large' } } }, 1],
  ['the instructions', { identity: { type: 'test', config: { instructions: 'Be brief' } } }, 1],
  ['the formality', { formality: 'formal' }, 1],
])('changing %s', async (_, change, requests) => {
  const { translate, memory } = setUp();
  await translate('Winter is coming');
  const changed = setUp({ memory, ...change });
  await changed.translate('Winter is coming');
  expect(changed.batches).toHaveLength(requests);
});

test('a batch is written at once, before any result is given', async () => {
  const { translate, memory } = setUp();
  await translate(lines(20).join('. '));
  expect([memory.writes, memory.entries.size]).toEqual([1, 20]);
});

test('a memory that cannot be written fails the call', async () => {
  const { translate } = setUp({ memory: { ...mapMemory(), remember: () => Promise.reject(new Error('disk full')) } });
  await expect(translate('Hi')).rejects.toThrow('disk full');
});

test('pseudo-localization is labelled, and never passes for a real translation', async () => {
  let installed = false;
  const rig = setUp({
    provider: { isPseudo: () => !installed },
    reply: eachText((text) => (installed ? shout(text) : 'Ĥí')),
  });
  const field = { value: 'Hi', from: 'en', to: 'es' };
  expect(await rig.translator.translate(field)).toEqual({ ok: true, value: 'Ĥí', pseudo: true });
  expect(rig.memory.entries.size).toBe(0);
  installed = true;
  expect(await rig.translator.translate(field)).toEqual({ ok: true, value: 'HI', pseudo: false });
});

test('an approved sentence wins, also when fresh', async () => {
  const approved = async (sentences) => sentences.map(({ source }) => (source === 'Go on.' ? 'Sigue.' : undefined));
  const { translate, sent } = setUp({ memory: { ...mapMemory(), approved } });
  expect(await translate('Go on. Stop.', {}, { fresh: true })).toBe('Sigue. STOP.');
  expect(sent()).toEqual(['Stop.']);
});

test('an estimate sends nothing, and counts a sentence once', async () => {
  const { translator, translate, sent } = setUp({ price: { perMillionCharacters: 20 } });
  await translate('Known.');
  const fields = ['Known. New one.', 'New one.', '42'].map((value) => ({ value, from: 'en', to: 'es' }));
  expect(await translator.estimate(fields)).toEqual({ characters: 8, charactersInMemory: 6, cost: 0.00016 });
  expect(sent()).toEqual(['Known.']);
});
