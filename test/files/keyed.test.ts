import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { openDocument } from '../../src/files/formats/index.ts';
import { decodeFile } from '../../src/files/text-file.ts';
import { google, translated } from './support.ts';

const YAML = { files: ['[locale].yml'] };

describe('JSON', () => {
  test('a new target has the layout and comments of its source; keys and data are never sent', async () => {
    const source =
      '// top\n{\n\t"2": "two", // why\n\t/* c */ "a.b": ["x y", 1.50, null, {}],\n\t"1": "https://a.example",\n\t"__proto__": "odd",\n}';
    const app = await translated({ 'en.json': source });
    expect(app.read('es.json')).toBe(source.replace('two', 'TWO').replace('x y', 'X Y').replace('odd', 'ODD'));
    expect(google.sent.sort()).toEqual(['odd', 'two', 'x y']);
  });

  test('an existing target keeps its own order, indentation, comments and line ends', async () => {
    const app = await translated({
      'en.json': '{\n  "a": "one",\n  // new\n  "n": {\n    "x": "deep"\n  },\n  "b": "two",\n  "z": "last"\n}\n',
      'es.json': '{\r\n\t"b": "dos", // mine\r\n\t"a": "\\u00fano",\r\n\t"old": "x"\r\n}',
    });
    expect(app.read('es.json')).toBe(
      '{\r\n\t"b": "dos", // mine\r\n\t"z": "LAST",\r\n\t"a": "\\u00fano",\r\n\t// new\r\n\t"n": {\r\n\t\t"x": "DEEP"\r\n\t},\r\n\t"old": "x"\r\n}',
    );
  });

  test("i18next's plural keys become the target language's", async () => {
    const source = {
      f_zero: 'none',
      f_one: 'one file',
      f_other: '{{count}} files',
      sex_male: 'male',
      sex_other: 'other',
    };
    const app = await translated({ 'en.json': source }, { locales: ['ru', 'ja'] });
    expect(Object.keys(app.json('ru.json'))).toEqual([
      'f_zero',
      'f_one',
      'f_few',
      'f_many',
      'f_other',
      'sex_male',
      'sex_other',
    ]);
    // The Russian `one` is for 21 too.
    expect(app.json('ru.json').f_one).toBe('[ru] {{count}} files');
    expect(app.json('ja.json')).toEqual({
      f_zero: '[ja] none',
      f_other: '[ja] {{count}} files',
      sex_male: '[ja] male',
      sex_other: '[ja] other',
    });
  });

  test('a count that the service spells out goes again as a placeholder', async () => {
    google.replace('1 file', 'un archivo');
    const app = await translated({ 'en.json': { f_one: '{{count}} file', f_other: '{{count}} files' } });
    expect(app.json('es.json').f_one).toBe('{{count}} FILE');
  });

  test("ICU plurals get the target's categories", async () => {
    const app = await translated(
      { 'en.json': { a: '{n, plural, one {# file} other {# files}}' } },
      { locales: ['pl'] },
    );
    expect(app.json('pl.json').a).toMatch(/one \{.*few \{\[pl\] # files\} many \{.*other \{/);
  });
});

describe('YAML', () => {
  const source = `# top
en:
  base: &base
    plain: hello there # note
    'single': 'it''s here'
  more:
    <<: *base
    block: |
      first line.
      Second line.
    folded: >-
      some
      words

  list:
    - name: item
      size: 3
    - [red, :day, "%B %d"]
  nothing:
  inbox:
    one: "%{count} letter"
    other: "%{count} letters"
`;

  test('comments, anchors and styles stay, and the root key and plurals follow the locale', async () => {
    const app = await translated({ 'en.yml': source }, YAML);
    const shouted = source.replace(/hello there|it''s here|first line|Second line|item|red|letters?/g, (it) =>
      it.toUpperCase(),
    );
    const expected = shouted
      .replace('en:', 'es:')
      .replace('some\n      words', 'SOME WORDS')
      .replace('    other', '    many: "%{count} LETTERS"\n    other');
    expect(app.read('es.yml')).toBe(expected);
    expect((await app.translate()).written).toEqual([]);
  });

  test('what YAML would misread is quoted', async () => {
    google.replace('nope', 'no');
    google.replace('title', 'a: b #c');
    const app = await translated({ 'en.yml': 'en:\n  a: nope\n  b: title\n' }, { ...YAML, locales: ['no'] });
    expect(app.read('no.yml')).toBe('"no":\n  a: "no"\n  b: "a: b #c"\n');
  });

  test('an existing target is changed in place', async () => {
    const app = await translated(
      {
        'en.yml': 'en:\n  first: new\n  a:\n    x: one\n    y: |\n      two\n',
        'es.yml': '# mine\nes:\n    gone: x\n    a:\n        # checked\n        x: uno # sure\n',
      },
      YAML,
    );
    expect(app.read('es.yml')).toBe(
      '# mine\nes:\n    first: NEW\n    gone: x\n    a:\n        # checked\n        x: uno # sure\n        y: |\n          TWO\n',
    );
  });
});

describe.each([
  ['json', (value, indent) => JSON.stringify(value, null, indent - 1), JSON.parse],
  [
    'yaml',
    (value, indent) => stringify(value, { indent: indent + 1, collectionStyle: indent === 3 ? 'flow' : 'any' }),
    parse,
  ],
])('any %s', (type, print, read) => {
  const text = fc
    .array(fc.constantFrom('a', 'word', ' ', '\n', '"', "'", ': ', ' #', '\\', ',', '{', '- ', 'é', 'no', '//'), {
      maxLength: 5,
    })
    .map((it) => it.join(''));
  const key = fc.constantFrom('a', 'b', 'c', 'a/b', 'x y', '1', '');
  const { tree } = fc.letrec((tie) => ({
    tree: fc.dictionary(key, tie('value'), { minKeys: 1, maxKeys: 4, noNullPrototype: true }),
    value: fc.oneof({ maxDepth: 3 }, text, fc.nat(), tie('tree'), fc.array(tie('value'), { maxLength: 3 })),
  }));
  const indent = fc.integer({ min: 1, max: 4 });
  const open = (source, target?, prune = true) =>
    openDocument(
      { type },
      {
        source: decodeFile('s', Buffer.from(source)),
        target: target && decodeFile('t', Buffer.from(target)),
        from: 'en',
        to: 'es',
        spelling: 'es',
        isRemovable: () => prune,
      },
    );
  const valuesOf = ({ messages }, change = (it) => it) =>
    new Map(messages.map(({ key, source }) => [key, change(source)]));

  test('is written as it was read', () => {
    const property = fc.property(tree, indent, (value, width) => {
      const source = print(value, width);
      for (const document of [open(source), open(source, source)])
        expect(document.write(valuesOf(document))).toBe(source);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  test('keeps the values that only the target has', () => {
    const property = fc.property(tree, tree, indent, indent, (value, old, width, oldWidth) => {
      const [source, target] = [print(value, width), print(old, oldWidth)];
      // A key named "1" is matched with a list's second item, as with keys that have dots.
      fc.pre(!`${source}${target}`.includes('"1"'));
      const document = open(source, target, false);
      const values = valuesOf(document);
      const [before, after] = [target, document.write(values)].map((text) => open(source, text).existing);
      for (const key of document.extraKeys) expect(after.get(key)).toBe(before.get(key));
      for (const [key, text] of values) expect(after.get(key)).toBe(text);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  test('gets exactly the wanted values, whatever the target was', () => {
    const property = fc.property(tree, tree, indent, indent, text, (value, old, width, oldWidth, added) => {
      const change = (it) => (typeof it === 'string' ? it + added : it);
      const document = open(print(value, width), print(old, oldWidth));
      expect(read(document.write(valuesOf(document, change)))).toEqual(
        JSON.parse(JSON.stringify(read(print(value, width))), (_, it) => change(it)),
      );
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });
});
