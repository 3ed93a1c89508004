import { expect, test } from 'vitest';
import {
  pointAt,
  propertyPathOf,
  referencesOf,
  removeReferences,
  targetOf,
} from '../../features/relator/references.ts';
import { articleType, dictionaryWith, node } from './support.ts';

const dictionary = dictionaryWith(
  articleType({
    author: { type: 'object', _relator: { nodeType: 'my:person', associationType: 'a:owned' } },
    sections: { type: 'array', items: { type: 'object', properties: { links: { type: 'array', _relator: {} } } } },
  }),
  { _type: 'd:feature', _qname: 'my:covered', type: 'object', properties: { cover: { type: 'object', _relator: {} } } },
);
const article = (content) => node({ _type: 'my:article', ...content });
const referencesIn = (holder, master) => referencesOf({ find: async () => master }, dictionary, holder);

test('only values whose schema has _relator are references', async () => {
  expect(await referencesIn(article({ author: { id: 'ann' }, other: { id: 'bob' } }))).toEqual([
    { path: ['author'], value: { id: 'ann' }, associationType: 'a:owned', nodeType: 'my:person' },
  ]);
});

test('each item of a list is a reference, and its property path has no indexes', async () => {
  const found = await referencesIn(article({ sections: [{ links: [{ id: 'a' }, { id: 'b' }] }] }));
  expect(found.map((it) => [it.path.join('.'), propertyPathOf(it), it.associationType])).toEqual([
    ['sections.0.links.0', '/sections/links', 'a:linked'],
    ['sections.0.links.1', '/sections/links', 'a:linked'],
  ]);
});

test("a translation has the references that its master's features declare", async () => {
  const master = node({ _features: { 'my:covered': {} } });
  const translation = node({ cover: { id: 'c' }, _features: { 'f:translation': { 'master-node-id': 'm' } } });
  expect(await referencesIn(translation, master)).toMatchObject([{ path: ['cover'] }]);
});

test('removing several references from one list leaves the right items', async () => {
  const holder = article({ author: { id: 'x' }, sections: [{ links: [{ id: 'x' }, { id: 'x' }, { id: 'kept' }] }] });
  removeReferences(
    holder,
    (await referencesIn(holder)).filter(({ value }) => value.id === 'x'),
  );
  expect(holder).toEqual(article({ sections: [{ links: [{ id: 'kept' }] }] }));
});

test('a reference names its target by id, else by ref, else by QName', () => {
  const [ref, qname] = ['node://default/repo/master/b', 'my:c'];
  const values = [{ id: 'a', ref, qname }, { ref, qname }, { qname }, {}];
  expect(values.map(targetOf)).toEqual(['a', 'b', 'my:c', undefined]);
});

test("pointing at a node drops the old target's title and keeps the caller's own keys", () => {
  const value = { id: 'old', title: 'Old', role: 'lead' };
  pointAt(value, { key: 'repo/master' }, node());
  const ref = 'node://default/repo/master/n1';
  expect(value).toEqual({ id: 'n1', ref, qname: 'o:n1', typeQName: 'n:node', role: 'lead' });
});
