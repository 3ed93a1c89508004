import { describe, expect, test } from 'vitest';
import { B, master } from '../support/server.ts';
import { content, startTranslating } from '../support/translating.ts';

const {
  ok,
  refusal,
  create,
  createMaster,
  read,
  save,
  status,
  translations,
  defineType,
  touch,
  handEdit,
  google,
  busyJobs,
} = await startTranslating();
const spanish = async (node) => content(await read(node, 'es'));
const setProject = (settings) => ok('PUT', '/projects/default', settings);

describe('what follows a save', () => {
  test("the project's locales, less the master's own, unless the config lists some", async () => {
    await setProject({ locales: ['en', 'es', 'de', 'zh'] });
    const node = await createMaster({ title: 'Winter is Coming' }, { locales: [] });
    expect((await translations(node)).map(({ title }) => title).sort()).toEqual([
      'WINTER IS COMING',
      '[de] Winter is Coming',
      '[zh-CN] Winter is Coming',
    ]);
    expect((await status(node)).map(({ locale, state }) => `${locale} ${state}`)).toEqual([
      'es current',
      'de current',
      'zh current',
    ]);
    expect((await read(node))._system.changeset).toBe(node._system.changeset);
    await setProject({ locales: ['es', 'fr'] });
    expect((await status(node)).map(({ locale, state }) => `${locale} ${state}`)).toEqual([
      'es current',
      'fr missing',
      'de current',
      'zh current',
    ]);
    expect([await busyJobs(), (await translations(node)).length]).toEqual([0, 3]);
  });

  test('only modified properties, at any depth', async () => {
    const node = await createMaster({
      a: { b: 'Red door', c: 'Ring twice', d: 'Goes away', e: 'Empties' },
      price: 3,
      list: ['One fish'],
    });
    await handEdit(node, (es) => Object.assign(es.a, { c: 'Llame', own: 'Mío' }));
    google.reset();
    await save(node, {
      a: { b: 'Blue door', c: 'Ring twice', e: '' },
      price: 4,
      list: ['One fish', { deep: 'Two fish' }],
    });
    expect(await spanish(node)).toEqual({
      a: { b: 'BLUE DOOR', c: 'Llame', e: '', own: 'Mío' },
      price: 4,
      list: ['ONE FISH', { deep: 'TWO FISH' }],
    });
    expect(google.sent.sort()).toEqual(['Blue door', 'Two fish']);
  });

  test('a value that changes its shape', async () => {
    const node = await createMaster({ a: 'Plain words', b: { c: 'Nested words' }, d: ['Listed words'], e: null });
    await save(node, { a: { x: 'Plain words' }, b: ['Nested words'], d: 'Listed words', e: 'Fresh words' });
    expect(await spanish(node)).toEqual({
      a: { x: 'PLAIN WORDS' },
      b: ['NESTED WORDS'],
      d: 'LISTED WORDS',
      e: 'FRESH WORDS',
    });
  });

  test('nothing, when nothing that is copied or translated has changed', async () => {
    const node = await createMaster({ title: 'Same old' });
    const before = await read(node, 'es');
    await save(node, {});
    expect(await read(node, 'es')).toEqual(before);
  });

  test('touch writes all from memory, and fresh asks again', async () => {
    const node = await createMaster({ title: 'Touch me', price: 1 });
    await handEdit(node, { title: 'Tócame', price: 2 });
    google.reset();
    await touch(node);
    expect([await spanish(node), google.sent]).toEqual([{ title: 'TOUCH ME', price: 1 }, []]);
    google.replace('Touch me', 'Better');
    await touch(node, '&fresh=true');
    expect((await spanish(node)).title).toBe('Better');
  });

  test('a touch is not lost to a save that comes before its job has run', async () => {
    const node = await createMaster({ title: 'Twice over', price: 1 });
    await handEdit(node, { title: 'Dos veces' });
    google.hold();
    await ok('POST', `${B}/nodes/${node._doc}/touch?fresh=true`);
    await save(node, { price: 2 }, '');
    google.release();
    await expect.poll(() => spanish(node)).toEqual({ title: 'TWICE OVER', price: 2 });
  });

  test('a touch does not lie in wait for a locale that is no target at the time', async () => {
    const node = await createMaster({ title: 'Away a while' });
    await handEdit(node, { title: 'Fuera' });
    const setLocales = (locales) => save(node, (it) => Object.assign(it._features['f:auto-translate'], { locales }));
    await setLocales(['de']);
    await touch(node);
    await setLocales(['es']);
    expect((await spanish(node)).title).toBe('Fuera');
  });

  test('a deleted translation is made again, and a new edition gets its own', async () => {
    const node = await createMaster({ title: 'Back again' });
    await ok('DELETE', `${B}/nodes/${(await read(node, 'es'))._doc}`);
    expect(await status(node)).toMatchObject([{ state: 'missing' }]);
    await save(node, {});
    await handEdit(node, { title: 'De vuelta' });
    await ok('POST', `${B}/nodes/${node._doc}/features/f:multilingual?wait=true`, { edition: '2.0' });
    expect((await spanish(node)).title).toBe('BACK AGAIN');
    expect((await read(node, 'es&edition=1.0')).title).toBe('De vuelta');
  });

  test('a translation that was made by hand is kept, and completed', async () => {
    const node = await create({
      title: 'Old friend',
      note: 'Not yet done',
      tags: ['One tag'],
      _features: { 'f:locale': { locale: 'en' } },
    });
    await ok('POST', `${B}/nodes/${node._doc}/i18n?locale=es`, { title: 'Viejo amigo', tags: ['Una'] });
    await save(node, { tags: ['New tag', 'One tag'], _features: master({})._features });
    expect(await spanish(node)).toEqual({ title: 'Viejo amigo', note: 'NOT YET DONE', tags: ['NEW TAG', 'Una'] });
  });
});

describe('what is copied and never sent', () => {
  test('values that the schema fixes, however it reaches them', async () => {
    await create({ _type: 'd:feature', _qname: 'my:moody', properties: { mood: { enum: ['very happy'] } } });
    await defineType('my:base', { size: { enum: ['quite small'] } }, { definitions: { tone: { const: 'warm tone' } } });
    const block = (kind, body) => ({ properties: { kind: { const: kind }, body } });
    const properties = {
      tones: { items: { $ref: 'qname://my/base#/definitions/tone' } },
      either: { items: { anyOf: [{ enum: ['fixed word'] }, { type: 'string' }] } },
      blocks: {
        items: { oneOf: [block('source code', { translatable: false }), block('free prose', { type: 'string' })] },
      },
      secret: { format: 'password' },
      author: { type: 'object', _relator: {} },
      id: { translatable: true },
    };
    await defineType('my:shirt', properties, { _parent: 'my:base', additionalProperties: false });
    const fixed = { size: 'quite small', mood: 'very happy', tones: ['warm tone'], secret: 'open sesame' };
    const blocks = (prose) => [
      { kind: 'source code', body: 'let it be' },
      { kind: 'free prose', body: prose },
    ];
    const body = master({
      _type: 'my:shirt',
      ...fixed,
      either: ['fixed word', 'free word'],
      blocks: blocks('let it go'),
      id: 'some words',
    });
    const node = await create({ ...body, _features: { ...body._features, 'my:moody': {} } });
    expect(await spanish(node)).toEqual({
      ...fixed,
      either: ['fixed word', 'FREE WORD'],
      blocks: blocks('LET IT GO'),
      id: 'SOME WORDS',
    });
  });

  test('values that are no prose, and none of the top-level _ fields', async () => {
    const copied = {
      url: 'https://example.com/a',
      mail: 'a@example.com',
      day: '2026-01-02',
      n: 1,
      no: false,
      item: { id: 'intro', _key: 'k' },
    };
    const es = await read(await createMaster({ ...copied, _private: 'Mine alone' }), 'es');
    expect([content(es), es._private, google.sent]).toEqual([copied, undefined, []]);
  });

  test.each([
    [{ excludePaths: ['/a', 'list[0]/t'] }, 'aa bb CC'],
    [{ excludePaths: ['list\\[.*\\]/t'] }, 'AA bb cc'],
    [{ excludePaths: ['t', 'lis'] }, 'AA BB CC'],
    [{ includePaths: ['list'], excludePaths: ['list[1]'] }, 'aa BB cc'],
  ])('paths by %j', async (config, expected) => {
    const { a, list } = await spanish(await createMaster({ a: { t: 'aa' }, list: [{ t: 'bb' }, { t: 'cc' }] }, config));
    expect([a, ...list].map(({ t }) => t).join(' ')).toBe(expected);
  });

  test("the project's excluded paths, and a change of paths at the next save", async () => {
    await setProject({ excludePaths: ['brand'] });
    const node = await createMaster({ brand: 'Blue Sky', a: 'First part', b: 'Second part' }, { excludePaths: ['a'] });
    expect(await spanish(node)).toEqual({ brand: 'Blue Sky', a: 'First part', b: 'SECOND PART' });
    await save(node, (it) => Object.assign(it._features['f:auto-translate'], { excludePaths: ['b'] }));
    expect(await spanish(node)).toEqual({ brand: 'Blue Sky', a: 'FIRST PART', b: 'Second part' });
  });

  test("placeholders of one's own", async () => {
    const node = await createMaster({ title: 'Order @@sku@@ today' }, { placeholders: ['@@\\w+@@'] });
    expect((await spanish(node)).title).toBe('ORDER @@sku@@ TODAY');
  });

  test('any text while the master does not match "when"', async () => {
    const node = await createMaster({ title: 'Rough draft', status: 'draft' }, { when: { status: 'published' } });
    expect([await status(node), google.sent]).toMatchObject([
      [{ state: 'missing', problems: [{ code: 'paused' }] }],
      [],
    ]);
    await save(node, { title: 'Fair copy', status: 'published' });
    expect(await spanish(node)).toEqual({ title: 'FAIR COPY', status: 'published' });
    await save(node, { title: 'Second thoughts', status: 'draft' });
    expect(await spanish(node)).toEqual({ title: 'FAIR COPY', status: 'draft' });
    expect([await status(node), google.sent]).toMatchObject([[{ state: 'stale' }], ['Fair copy']]);
    await save(node, { status: 'published' });
    expect((await spanish(node)).title).toBe('SECOND THOUGHTS');
  });
});

describe('a config', () => {
  test.each([
    [{ excludePaths: ['(unclosed'] }, /^400 .*\(unclosed/],
    [{ excludePaths: ['a(?=b)'] }, /^400 .*\(\?=b\)/],
    [{ locales: ['es', 'not a locale'] }, /^400 .*locales\[1\]/],
    [{ locales: Array.from({ length: 201 }, (_, index) => `es-${100 + index}`) }, /^413 .*200 locales/],
    [{ when: { a: { $like: 1 } } }, /^400 .*\$like/],
    [{ service: undefined }, /^400 .*service is required/],
    [{ exludePaths: [] }, /^400 .*exludePaths/],
  ])('is refused at save: %#', async (config, refused) => {
    expect(await refusal('POST', `${B}/nodes`, master({}, config))).toMatch(refused);
  });

  test('is refused on a node that is no master, and in a type', async () => {
    const _features = { 'f:auto-translate': { service: 'mt' } };
    expect(await refusal('POST', `${B}/nodes`, { _features })).toMatch(/^400 .*needs f:multilingual and f:locale/);
    const { _features: mandatoryFeatures } = master({}, { excludePaths: ['(unclosed'] });
    expect(await refusal('POST', `${B}/nodes`, { _type: 'd:type', _qname: 'my:bad', mandatoryFeatures })).toMatch(
      /^400 .*\(unclosed/,
    );
  });
});

describe('text whose source has not changed', () => {
  test('is translated under keys that are spelled like another path', async () => {
    const node = await createMaster({ 'a/b': 'Slash key', a: { b: 'Nested key' } });
    expect(await spanish(node)).toEqual({ 'a/b': 'SLASH KEY', a: { b: 'NESTED KEY' } });
  });

  test('is translated once it moves out of an excluded place', async () => {
    const node = await createMaster({ list: ['First in line', 'Next in line'] }, { excludePaths: ['list[0]'] });
    await save(node, (it) => it.list.reverse());
    expect((await spanish(node)).list).toEqual(['Next in line', 'FIRST IN LINE']);
  });

  test('loses its pseudo-localization at the first save after a real service has taken over', async () => {
    await ok('POST', '/descriptors', { key: 'trial', type: 'pseudo' });
    const node = await createMaster({ title: 'Only a trial' }, { service: 'trial' });
    expect(await status(node)).toMatchObject([{ pseudo: true }]);
    await ok('PUT', '/descriptors/trial', google.descriptor('trial'));
    await save(node, {});
    expect([await spanish(node), await status(node)]).toMatchObject([{ title: 'ONLY A TRIAL' }, [{ pseudo: false }]]);
  });

  test("is asked for again when the master's locale is corrected, unless a person wrote it", async () => {
    const node = await createMaster({ title: 'Le chat', note: 'Le chien' });
    await handEdit(node, { note: 'El perro' });
    google.reset();
    await ok('POST', `${B}/nodes/${node._doc}/features/f:locale?wait=true`, { locale: 'fr' });
    expect([google.calls, await spanish(node)]).toMatchObject([
      [{ from: 'fr', texts: ['Le chat'] }],
      { note: 'El perro' },
    ]);
  });

  test('gives way to its source when the schema no longer allows it, and holds back no price', async () => {
    const type = await defineType('my:tightened', {});
    const node = await createMaster({ _type: 'my:tightened', code: 'lower case', price: 1 });
    await save(type, { properties: { code: { pattern: '^[a-z ]+$' } } });
    await save(node, { price: 2 });
    expect(await spanish(node)).toEqual({ code: 'lower case', price: 2 });
    expect(await status(node)).toMatchObject([{ state: 'failed', problems: [{ path: 'code', code: 'pattern' }] }]);
  });
});

test('a value that "when" compares under $not is copied too', async () => {
  const when = { stage: { $not: { $in: ['draft'] } } };
  const node = await createMaster({ title: 'Out now', stage: 'published' }, { when });
  expect(await read(node, 'es')).toMatchObject({ title: 'OUT NOW', stage: 'published' });
});

test('a list with no sort has each translation beside its master', async () => {
  const masters = await Promise.all(
    ['a', 'b', 'c', 'd'].map((title) => createMaster({ title, shelf: 7 }, { locales: ['es', 'de'] })),
  );
  const { rows } = await ok('POST', `${B}/nodes/query`, { shelf: 7 });
  const families = rows.map(({ _doc, _features }) => _features['f:translation']?.['master-node-id'] ?? _doc);
  expect(families).toEqual(masters.flatMap(({ _doc }) => [_doc, _doc, _doc]).sort());
});
