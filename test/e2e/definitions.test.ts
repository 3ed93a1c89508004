import { describe, expect, test } from 'vitest';
import { B } from '../support/server.ts';
import { startTranslating } from '../support/translating.ts';

const api = await startTranslating();
const text = { type: 'string' };
const feature = (_qname, rest = {}) => api.create({ _type: 'd:feature', _qname, ...rest });
const refusal = (node) => api.refusal('POST', `${B}/nodes`, node);
const featuresOf = async (node) => api.ok('GET', `${B}/nodes/${(await api.create(node))._doc}/features`);

/** The paths that a node is refused for. */
async function faults(node) {
  const { status, body } = await api.call('POST', `${B}/nodes`, node);
  return status === 200 ? [] : body.details.map(({ path }) => path).sort();
}

describe('schemas', () => {
  test('every failing path is named, with both spellings of required, through ancestors', async () => {
    await api.defineType('a:base', { title: { ...text, required: true }, note: { ...text, required: false } });
    const items = { type: 'object', properties: { name: { ...text, required: true } } };
    await api.defineType('a:list', { items: { type: 'array', items } }, { _parent: 'a:base', required: ['items'] });
    await api.defineType(
      'a:leaf',
      { price: { type: 'number', minimum: 0, exclusiveMinimum: true } },
      { _parent: 'a:list' },
    );
    expect(await faults({ _type: 'a:leaf' })).toEqual(['items', 'title']);
    const node = { _type: 'a:leaf', title: 1, price: 0, items: [{ name: 'a' }, {}, { name: 2 }] };
    expect(await faults(node)).toEqual(['items[1]/name', 'items[2]/name', 'price', 'title']);
    expect(await refusal(node)).toMatch(/^400 (?=.*items\[1\]\/name is required)(?=.*title must be string)/);
    expect(await faults({ _type: 'a:leaf', title: 'Fine', items: [], undeclared: true })).toEqual([]);
  });

  test('$ref reaches into the same definition, another one, and itself', async () => {
    await api.defineType(
      'Geo:place',
      { city: { ...text, required: true } },
      { definitions: { zip: { ...text, pattern: '^\\d{5}$' } } },
    );
    const properties = {
      size: { $ref: '#/definitions/size' },
      place: { $ref: 'qname://Geo/place' },
      zip: { $ref: 'qname://Geo/place#/definitions/zip' },
      branches: { type: 'array', items: { $ref: '#' } },
    };
    await api.defineType('b:shop', properties, { definitions: { size: { enum: ['S', 'L'] } } });
    const node = { _type: 'b:shop', size: 'M', place: {}, zip: '12', branches: [{ size: 'S' }, { zip: 5 }] };
    expect(await faults(node)).toEqual(['branches[1]/zip', 'place/city', 'size', 'zip']);
  });

  test("a closed type allows its heirs' properties and those of the features in force, and no others", async () => {
    await feature('c:seo', { properties: { slug: { ...text, required: true } } });
    await api.defineType('c:closed', { title: text }, { additionalProperties: false });
    await api.defineType('c:heir', { lead: text }, { _parent: 'c:closed' });
    const node = { _type: 'c:heir', title: 'a', lead: 'b', slug: 'c' };
    expect(await faults(node)).toEqual(['slug']);
    expect(await faults({ ...node, _features: { 'c:seo': {} } })).toEqual([]);
    expect(await faults({ ...node, other: 1, _features: { 'c:seo': {} } })).toEqual(['other']);
    expect(await faults({ ...node, _features: { 'c:seo': { enabled: false } } })).toEqual(['slug']);
    expect(await faults({ ...node, _type: 'c:closed', slug: undefined })).toEqual(['lead']);
  });

  test('properties may be named like keywords', async () => {
    await api.defineType('c:odd', {
      id: { ...text, required: true },
      required: text,
      constructor: { ...text, required: true },
    });
    expect(await faults({ _type: 'c:odd', required: 1 })).toEqual(['constructor', 'id', 'required']);
  });

  test('a changed definition applies at the next call, also to the types that build on it', async () => {
    const base = await api.defineType('d0:base', { title: text });
    await api.defineType('d0:heir', {}, { _parent: 'd0:base' });
    expect(await faults({ _type: 'd0:heir', title: 'long' })).toEqual([]);
    await api.save(base, { properties: { title: { ...text, maxLength: 3 } } });
    expect(await faults({ _type: 'd0:heir', title: 'long' })).toEqual(['title']);
  });
});

describe('bad definitions', () => {
  test.each([
    [{ _qname: undefined }, /needs a _qname/],
    [{ _qname: 'f:locale' }, /^409 .*taken/],
    [{ _parent: 'no:such' }, /"no:such", which is not a known type/],
    [{ _parent: 'f:locale' }, /"f:locale", which is not a known type/],
    [{ _parent: 'e:bad' }, /circle: e:bad → e:bad/],
    [{ mandatoryFeatures: { 'no:such': {} } }, /"no:such", which is not a known feature/],
    [{ mandatoryFeatures: ['f:locale'] }, /mandatoryFeatures must be object/],
    [{ mandatoryFeatures: { 'f:locale': { locale: '!' } } }, /f:locale\/locale must be a locale/],
    [{ mandatoryFeatures: { 'f:geolocation': { enabled: 'false' } } }, /f:geolocation\/enabled must be boolean/],
    [{ type: 'array' }, /type must be "object"/],
    [{ properties: { a: { type: 'text' } } }, /properties\/a\/type must be one of/],
    [{ properties: { a: 'string' } }, /properties\/a must be object/],
    [{ properties: { a: { pattern: '(' } } }, /e:bad is not valid: .*\(/],
    [{ properties: { a: { pattern: '(a)\\1' } } }, /e:bad is not valid: .*\(a\)/],
    [{ patternProperties: { '[': text } }, /e:bad is not valid: .*\[/],
    [{ definitions: { unused: { pattern: '(' } } }, /e:bad is not valid: .*\(/],
    [{ properties: { a: { $ref: 'qname://no/such' } } }, /\$ref "qname:\/\/no\/such" leads nowhere/],
    [{ properties: { a: { $ref: '#/definitions/none' } } }, /definitions\/none" leads nowhere/],
    [{ properties: { a: { $ref: '#/%' } } }, /e:bad is not valid/],
    [{ properties: { a: { $ref: 'other.json' } } }, /other.json" leads nowhere/],
    [{ allOf: [{ $ref: '#' }] }, /\$ref goes round in a circle/],
    [{ _type: 'd:feature', configSchema: { type: 'thing' } }, /schema of e:bad is not valid: type/],
  ])('%j is refused, and not stored', async (rest, message) => {
    const answer = await refusal({ _type: 'd:type', _qname: 'e:bad', ...rest });
    expect(answer).toMatch(/^40[09] /);
    expect(answer).toMatch(message);
    expect(await refusal({ _type: 'e:bad' })).toMatch(/"e:bad" is not a known type/);
  });

  test('an update cannot close a circle', async () => {
    const first = await api.defineType('g:first', {});
    await api.defineType('g:second', {}, { _parent: 'g:first' });
    await expect(api.save(first, { _parent: 'g:second' })).rejects.toThrow(/400 .*_parent goes round in a circle/);
  });

  test('one that is in use can be neither deleted nor renamed', async () => {
    const used = await feature('h:used');
    await api.defineType('h:part', {});
    await api.defineType('h:base', { part: { $ref: 'qname://h/part' } });
    const type = await api.defineType('h:type', {}, { _parent: 'h:base' });
    const node = await api.create({ _type: 'h:type', _features: { 'h:used': {} } });
    const remove = (name) => api.refusal('DELETE', `${B}/nodes/${name}`);
    expect(await remove('h:part')).toMatch(/^400 .*"qname:\/\/h\/part" leads nowhere/);
    expect(await remove('h:base')).toMatch(/^400 h:type refers to "h:base"/);
    for (const name of ['h:type', 'h:used'])
      expect(await remove(name)).toMatch(`409 ${name} is still used, by node ${node._doc}`);
    await expect(api.save(type, { _qname: 'h:other' })).rejects.toThrow(/409/);
    for (const name of [node._doc, used._doc, 'h:type', 'h:base', 'h:part'])
      await api.ok('DELETE', `${B}/nodes/${name}`);
  });
});

describe('features', () => {
  test("configs are laid over each other: the feature's, the ancestors', the type's, the node's", async () => {
    await feature('i:f', { config: { a: 0, b: 0, c: 0, d: 0 }, properties: { x: { required: true } } });
    await api.defineType('i:base', {}, { mandatoryFeatures: { 'i:f': { b: 1, c: 1, d: 1 } } });
    await api.defineType('i:heir', {}, { _parent: 'i:base', mandatoryFeatures: { 'i:f': { c: 2, d: 2 } } });
    const node = { _type: 'i:heir', x: 1, _features: { 'i:f': { d: 3 } } };
    expect((await featuresOf(node))['i:f']).toEqual({ a: 0, b: 1, c: 2, d: 3 });
    expect(await faults({ _type: 'i:heir' })).toEqual(['x']);
    expect(await featuresOf({ _type: 'i:heir', _features: { 'i:f': { enabled: false } } })).not.toHaveProperty('i:f');
  });

  test('an unknown feature and a bad config are named', async () => {
    const _features = { 'no:such': {}, 'f:locale': { locale: 1, extra: 1 }, 'f:auditable': { enabled: 'no' } };
    expect(await faults({ _features })).toEqual(
      ['f:auditable/enabled', 'f:locale/extra', 'f:locale/locale', 'no:such'].map((path) => `_features/${path}`),
    );
  });

  test('features may be mandatory for each other', async () => {
    const first = await feature('j:first');
    await feature('j:second', { mandatoryFeatures: { 'j:first': {} } });
    await api.save(first, { mandatoryFeatures: { 'j:second': { n: 1 } } });
    expect(await featuresOf({ _features: { 'j:first': {} } })).toMatchObject({ 'j:first': {}, 'j:second': { n: 1 } });
  });
});

describe('a feature that is f:auto-translate with its config filled in', async () => {
  const EU = 'custom:eu-languages';
  await feature(EU, {
    _parent: 'f:auto-translate',
    config: { service: 'mt', locales: ['de', 'es'] },
    configSchema: { properties: { market: text } },
    mandatoryFeatures: { 'f:multilingual': {}, 'f:locale': { locale: 'en' } },
  });
  await api.defineType('custom:eu-page', {}, { mandatoryFeatures: { [EU]: {} } });
  await api.defineType('custom:nl-page', {}, { mandatoryFeatures: { 'f:auto-translate': { locales: ['nl'] } } });
  const french = { 'f:auto-translate': { locales: ['fr'] } };

  test.each([
    [{ _features: { [EU]: {} } }, ['de', 'es']],
    [{ _type: 'custom:eu-page' }, ['de', 'es']],
    [{ _features: { [EU]: { locales: ['it'], market: 'south' } } }, ['it']],
    [{ _features: { [EU]: {}, ...french } }, ['fr']],
    [{ _features: { ...french, [EU]: {} } }, ['fr']],
    [{ _type: 'custom:eu-page', _features: french }, ['fr']],
    [{ _type: 'custom:nl-page', _features: { [EU]: {} } }, ['de', 'es']],
    [{ _type: 'custom:eu-page', _features: { 'f:locale': { locale: 'de' } } }, ['es']],
    [{ _type: 'custom:eu-page', _features: { [EU]: { enabled: false } } }, []],
    [{ _features: { 'f:auto-translate': { enabled: false }, [EU]: {} } }, []],
  ])('%j is translated into %j', async (node, locales) => {
    const created = await api.create({ title: 'Winter', ...node });
    const translations = await api.translations(created);
    expect(translations.map(({ _features }) => _features['f:locale'].locale).sort()).toEqual(locales);
    for (const translation of translations) expect(await api.translations(translation)).toEqual([]);
  });

  test("its config is held to its own schema and its parent's", async () => {
    expect(await faults({ _features: { [EU]: { market: 1, typo: 1 } } })).toEqual([
      `_features/${EU}/market`,
      '_features/f:auto-translate/typo',
    ]);
    const bad = { _type: 'd:feature', _qname: 'k:bad', _parent: EU, config: { locales: 'de' } };
    expect(await refusal(bad)).toMatch(/^400 .*locales must be array/);
  });
});
