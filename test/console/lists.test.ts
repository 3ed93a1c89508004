import { expect, test } from 'vitest';
import {
  FIELD_KINDS,
  fieldsOf,
  keyFor,
  kindOfField,
  withFields,
  withKind,
  withRequired,
} from '../../src/console/model/fields.ts';
import { releaseStatus, waitsInWords } from '../../src/console/publishing/release-wording.ts';
import { usedIds } from '../../src/console/publishing/used-ids.ts';
import { itemCount, takenAlong } from '../../src/console/trash/summary.ts';

test('a deletion is counted without its translations, and says what goes along', () => {
  const groups = [
    { _type: 'folder', count: 1 },
    { _type: 'folder', via: 'a:child', count: 2 },
    { _type: 'post', via: 'a:child', count: 1100 },
    { _type: 'post', via: 'a:owned', count: 12 },
    { _type: 'post', via: 'a:has_translation', count: 1 },
  ];
  expect(itemCount({ groups })).toBe(1115);
  expect(takenAlong({ groups }, (type) => type)).toEqual(['1,112 × post', '2 × folder', '1 translation']);
});

test("a release's waits are counted by kind and language", () => {
  const waitingFor = [
    { reason: 'translation', node: 'a', locale: 'de' },
    { reason: 'approval', node: 'a', locale: 'es' },
    { reason: 'translation', node: 'b', locale: 'de' },
  ];
  expect(waitsInWords({ waitingFor })).toEqual(['2 translations into German', '1 approval in Spanish']);
  expect(releaseStatus({ state: 'scheduled', waitingFor }).label).toBe('Waiting');
  expect(releaseStatus({ state: 'scheduled', waitingFor: [...waitingFor, { reason: 'date' }] }).label).toBe(
    'Scheduled',
  );
});

test('the files and references that a text uses are found in any format, but not those of another repository', () => {
  const file = (id, repository = 'own') => `/delivery/${repository}/nodes/${id}/attachments/default`;
  const content = {
    html: `<img src="${file('a')}"><img src="${file('x', 'other')}"><a href="${file('a')}">A</a>`,
    blocks: [{ markdown: `![B](${file('b')})` }, { attrs: { src: file('c'), id: 'anchor' } }],
    cover: { id: 'd', typeQName: 'n:node' },
  };
  expect(usedIds(content, 'own')).toEqual(['a', 'b', 'c', 'd']);
});

test('each kind of field is recognized as itself, and others are left to JSON', () => {
  for (const kind of Object.keys(FIELD_KINDS)) {
    const field = withKind({ type: 'string', maxLength: 5, title: 'Kept' }, kind);
    expect([kindOfField(field), field.title, field.maxLength]).toEqual([kind, 'Kept', undefined]);
  }
  for (const field of [
    {},
    { type: 'string', format: 'mdx' },
    { type: 'array', items: { oneOf: [] } },
    { type: 'object', properties: {} },
  ])
    expect(kindOfField(field)).toBeUndefined();
});

test.each([
  ['Date de début', 'dateDeDebut'],
  ['Title', 'title2'],
  ['2024', 'field2024'],
  ['见出し', 'field'],
  ['Constructor', 'constructor2'],
])('the field %s gets the key %s', (label, key) => expect(keyFor(label, ['title'], 'field')).toBe(key));

test('a field that is removed or made optional leaves the list of required ones, and inherited ones stay', () => {
  const type = { required: ['a', 'b', 'inherited'], properties: { a: {}, b: { required: true } } };
  expect(withFields(type, fieldsOf(type).slice(1)).required).toEqual(['b', 'inherited']);
  expect(withRequired(type, 'b', false)).toEqual({ required: ['a', 'inherited'], properties: { a: {}, b: {} } });
});
