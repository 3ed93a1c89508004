import { describe, expect, test } from 'vitest';
import { configKeyOf } from '../../features/auto-translate/config-key.ts';
import { isWanted, planFor, serviceFor } from '../../features/auto-translate/plan.ts';
import { formatPath } from '../../src/shared/json.ts';
import { segmentsOf } from '../translate/formats/support.ts';
import { articleType, dictionaryWith, node } from './support.ts';

function master(config = {}, content = {}) {
  const features = { 'f:multilingual': {}, 'f:locale': { locale: 'en' } };
  const _features = { ...features, 'f:auto-translate': { service: 'main', ...config } };
  return node({ ...content, _type: 'my:article', _features });
}

function plan(config, { content, schema = {}, project } = {}) {
  const branch = {
    dictionary: async () => dictionaryWith(articleType(schema)),
    project: async () => ({ locales: ['en', 'es', 'fr'], ...project }),
  };
  return planFor(branch, master(config, content));
}

/** What would be translated of `content`, by path. */
async function texts(content, { config, ...options } = {}) {
  const rules = (await plan(config, options)).rulesFor(content);
  return Object.fromEntries(rules.texts().map(({ path, text }) => [formatPath(path), text]));
}

const paths = async (content, options) => Object.keys(await texts(content, options));

describe('the plan of a master', () => {
  const locales = async (config) => (await plan(config)).targets.map(({ locale }) => locale);

  test("its targets are its own locales or else the project's, once each, less its source locale", async () => {
    expect(await locales({})).toEqual(['es', 'fr']);
    expect(await locales({ locales: ['pt_br', 'pt-BR', 'en'] })).toEqual(['pt-BR']);
    expect(await locales({ enabled: false })).toEqual([]);
  });

  test('only the served edition is wanted', async () => {
    const served = await plan({});
    expect(['1.0', '2.0'].map((edition) => isWanted(served, { locale: 'es', edition }))).toEqual([true, false]);
  });

  test('it is paused while the master does not match `when`', async () => {
    const isPaused = async (status) => (await plan({ when: { status: 'ready' } }, { content: { status } })).isPaused;
    expect([await isPaused('draft'), await isPaused('ready')]).toEqual([true, false]);
  });

  test('its policy changes with what is translated and how, but not with the target locales', async () => {
    const configs = [{}, { locales: ['de'] }, { service: 'other' }, { excludePaths: ['a'] }, { includePaths: ['a'] }];
    const policies = await Promise.all(configs.map(async (config) => (await plan(config)).policy));
    expect(policies.map((it) => policies.indexOf(it))).toEqual([0, 0, 2, 3, 4]);
  });

  test("a locale's service wins over its language's, and that over the default", () => {
    const config = { service: 'main', services: { pt: 'lisbon', pt_BR: 'rio' } };
    expect(['pt-BR', 'pt-PT', 'es'].map((locale) => serviceFor(config, locale))).toEqual(['rio', 'lisbon', 'main']);
  });

  test('masters that ask for the same translations share a config key, whatever their service', () => {
    expect(configKeyOf(master({ service: 'other' }))).toBe(configKeyOf(master()));
    expect(configKeyOf(master({ locales: ['de'] }))).not.toBe(configKeyOf(master()));
  });
});

describe('field rules', () => {
  test('prose is translated at any depth; numbers, ids, addresses and references are copied', async () => {
    const content = {
      title: 'Fresh bread',
      steps: [{ id: 'First step', text: 'Knead it', minutes: 10, code: '12-34' }],
      link: 'https://example.com/bread',
      author: { ref: 'node://default/r/master/a', title: 'Ann the baker' },
    };
    expect(await paths(content)).toEqual(['title', 'steps[0]/text']);
  });

  test.each([
    [{ enum: ['Dark rye'] }, []],
    [{ enum: ['Something else'] }, ['kind']],
    [{ translatable: false }, []],
    [{ format: 'slug' }, []],
    [{ format: 'slug', translatable: true }, ['kind']],
  ])('with the schema %j, %j is translated', async (kind, expected) => {
    expect(await paths({ kind: 'Dark rye' }, { schema: { kind } })).toEqual(expected);
  });

  test('a text has its own format and length limit, and the nearest context', async () => {
    const schema = {
      cta: { translationContext: 'A button', properties: { label: { format: 'html', maxLength: 20 } } },
    };
    expect(await texts({ cta: { label: 'Buy now' } }, { schema })).toEqual({
      'cta/label': { value: 'Buy now', format: 'html', context: 'A button', maxLength: 20 },
    });
  });

  test.each([
    [{ config: { excludePaths: ['bio'] } }, ['title']],
    [{ project: { excludePaths: ['title'] } }, ['bio/name', 'bio/story']],
    [{ config: { includePaths: ['bio'], excludePaths: ['.*/name'] } }, ['bio/story']],
    [{ config: { when: { 'bio.name': 'Ann Lee' } } }, ['title', 'bio/story']],
    [{ config: { when: { 'bio.name': { $exists: true } } } }, ['title', 'bio/name', 'bio/story']],
  ])('with %j, %j is translated', async (options, expected) => {
    expect(await paths({ title: 'Our baker', bio: { name: 'Ann Lee', story: 'She bakes' } }, options)).toEqual(
      expected,
    );
  });

  test('a rich-text document is one text, which lists the paths to keep', async () => {
    const paragraph = (text) => ({ type: 'paragraph', content: [{ type: 'text', text }] });
    const body = { type: 'doc', content: [paragraph('Good day'), paragraph('Keep this')] };
    expect(await texts({ body }, { config: { excludePaths: ['body/content[1]'] } })).toEqual({
      body: { value: body, format: 'rich-text', keptPaths: [['content', 1]] },
    });
  });

  const [prose, code] = ['Some prose', 'Some code'];
  test.each([
    ['Contentful', { nodeType: 'document', content: [{ value: prose }, { value: code, marks: [{ type: 'code' }] }] }],
    ['Editor.js', [{ type: 'paragraph', data: { text: prose, align: 'left', code } }]],
    ['Quill', { ops: [{ insert: prose }, { insert: code, attributes: { code: true } }] }],
    ['Draft.js', { entityMap: {}, blocks: [{ text: prose }, { type: 'code-block', text: code }] }],
  ])('a %s document is one text, of which only the prose is sent', async (_, body) => {
    expect(await paths({ body })).toEqual(['body']);
    expect((await segmentsOf(body)).map((text) => text.replace('<1/>', ''))).toEqual([prose]);
  });
});

describe('content that is not prose', () => {
  const reasons = async (content, { config, ...options } = {}) => {
    const rules = (await plan(config, options)).rulesFor(content);
    return Object.fromEntries(
      Object.entries(content).map(([key, it]) => [key, rules.child(key, it).whyCopied()?.code]),
    );
  };

  test('settings and known shapes are copied, and the prose beside them is not', async () => {
    const place = {
      type: 'Feature',
      geometry: { type: 'Point', coordinates: [1, 2] },
      properties: { name: 'Old mill' },
    };
    const content = { blocks: [{ blockType: 'hero', icon: 'arrow-right', heading: 'Fresh bread' }], place };
    expect(await paths(content)).toEqual(['blocks[0]/heading', 'place/properties/name']);
  });

  test('a schema wins over the guess, and so do textKeys', async () => {
    const content = { type: 'flat', kind: 'house', style: 'rustic' };
    const options = { schema: { type: { type: 'string' } }, config: { textKeys: ['kind'] } };
    expect(await paths(content, options)).toEqual(['type', 'kind']);
  });

  test('translatable: true reaches into a copied object and to the strings of a list, but not past the config', async () => {
    const holder = { translatable: false, properties: { note: { translatable: true } } };
    const schema = { a: holder, b: holder, list: { translatable: true } };
    const content = { a: { note: 'Mind it', other: 'Left' }, b: { note: 'Mind it' }, list: ['in_stock'] };
    expect(await paths(content, { schema, config: { excludePaths: ['b'] } })).toEqual(['a/note', 'list[0]']);
  });

  test('each copied value has its reason', async () => {
    const content = { a: 'Text', b: 'Text', c: 'Text', d: 5, e: 'https://example.com', icon: 'home' };
    const options = { schema: { c: { translatable: false } }, config: { excludePaths: ['b'] } };
    expect(await reasons(content, options)).toEqual({
      b: 'excluded',
      c: 'schema',
      d: 'not-text',
      e: 'machine-value',
      icon: 'setting',
    });
  });
});

test('a slug that its schema makes translatable has the format slug', async () => {
  const schema = {
    path: { format: 'slug', translatable: true },
    urlSlug: { translatable: true },
    id: { format: 'slug' },
  };
  const found = await texts({ path: 'red-door', urlSlug: 'red-door', id: 'red-door' }, { schema });
  expect(Object.values(found).map(({ format }) => format)).toEqual(['slug', 'slug']);
});

test('a writing direction follows the target, unless its schema forbids that', async () => {
  const schema = { dir: { enum: ['ltr', 'rtl'] }, codeDir: { enum: ['ltr'] }, mapDir: { translatable: false } };
  const found = await texts({ dir: 'ltr', textDirection: 'ltr', codeDir: 'ltr', mapDir: 'ltr' }, { schema });
  expect(Object.entries(found).map(([path, { format }]) => [path, format])).toEqual([
    ['dir', 'direction'],
    ['textDirection', 'direction'],
  ]);
});
