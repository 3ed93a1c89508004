import { expect, test } from 'vitest';
import { createAjv, problemsOf } from '../../src/base/validation.ts';
import { inPlainWords } from '../../src/console/api/plain-messages.ts';
import { changesBetween } from '../../src/console/editor/changes.ts';
import { defaultsOf } from '../../src/console/form/defaults.ts';
import { relevantProblems } from '../../src/console/form/problems.ts';
import { labelAt } from '../../src/console/form/schema.ts';
import { slugOf, withSlugs } from '../../src/console/form/slugs.ts';
import { abridge, compare } from '../../src/console/text/compare.ts';

const ajv = createAjv();
const object = (properties, rest = {}) => ({ type: 'object', properties, ...rest });

function messages(schema, value) {
  const root = object({ a: schema });
  ajv.validate(root, { a: value });
  const problems = problemsOf(ajv.errors, { a: value }).map(inPlainWords);
  return relevantProblems(problems, root, { a: value }).map(({ path, message }) => `${path} ${message}`);
}

const blocks = {
  type: 'array',
  items: {
    oneOf: [
      object(
        { kind: { const: 'text' }, text: { type: 'string' } },
        { required: ['text'], additionalProperties: false },
      ),
      object({ kind: { enum: ['pullQuote'] }, by: { minLength: 2 } }, { required: ['by'] }),
    ],
  },
};

test.each([
  [{ exclusiveMaximum: 5 }, 5, ['a must be less than 5']],
  [{ maxLength: 1 }, 'ab', ['a can have at most 1 character']],
  [{ minItems: 1 }, [], ['a cannot be empty']],
  [{ type: ['integer', 'null'] }, 1.5, ['a must be a whole number or empty']],
  [{ enum: ['x', 2] }, 1, ['a must be one of: x, 2']],
  [{ pattern: '^\\d$' }, 'x', ['a is not written in the form that this field needs']],
  [blocks, [{ kind: 'pullQuote' }], ['a[0]/by is required']],
  [blocks, [{ kind: 'pullQuote', by: 'x' }], ['a[0]/by needs at least 2 characters']],
  [blocks, [{ kind: 'text' }], ['a[0]/text is required']],
])('a problem is put in plain words, and only for the kind of block that it is in: %j', (schema, value, expected) => {
  expect(messages(schema, value)).toEqual(expected);
});

test('a block is named by its kind', () => {
  const node = { blocks: [{ kind: 'text' }, { kind: 'pullQuote' }] };
  expect(labelAt(object({ blocks }), node, ['blocks', 1, 'by'])).toBe('Blocks › Pull quote 2 › By');
});

test('defaults are filled in, except where that would leave an optional object incomplete', () => {
  const schema = object({
    live: { default: false },
    seo: object({ index: { default: true } }),
    offer: object({ currency: { default: 'EUR' }, price: {} }, { required: ['price'] }),
    next: { $ref: '#/definitions/step' },
  });
  const root = { ...schema, definitions: { step: object({ next: { $ref: '#/definitions/step' } }) } };
  expect(defaultsOf(root, root)).toEqual({ live: false, seo: { index: true } });
});

test('a slug follows the title until it is changed by hand', () => {
  expect(['What’s new in Łódź? 2 things', '東京 GUIDE', '!'].map(slugOf)).toEqual([
    'whats-new-in-lodz-2-things',
    '東京-guide',
    '',
  ]);
  const schema = object({ slug: { format: 'slug' } });
  const retitled = (slug) => withSlugs(schema, { title: 'A', slug }, { title: 'A b', slug }).slug;
  expect([retitled('a'), retitled('own')]).toEqual(['a-b', 'own']);
});

test('history names only the items that were added, changed or moved', () => {
  const [a, b, c] = [{ text: 'a' }, { text: 'b' }, { text: 'c' }];
  expect(changesBetween([a, b], [c, a, { text: 'B' }])).toEqual([
    { path: [0, 'text'], after: 'c' },
    { path: [2, 'text'], before: 'b', after: 'B' },
  ]);
  expect(changesBetween([a, b, c], [b, c, a])).toEqual([{ path: [2], after: a, isMoved: true }]);
});

test('a brief difference has the change and a few words around it', () => {
  const filler = 'Nothing happens here.\n'.repeat(200);
  const parts = abridge(compare(`${filler}A red lamp.\n${filler}`, `${filler}A green lamp.\n${filler}`));
  expect(parts.filter((it) => it.added || it.removed).map((it) => it.text)).toEqual(['red', 'green']);
  expect(parts.map((it) => it.text).join('')).toMatch(/^….{40,70}redgreen.{40,70}…$/s);
});
