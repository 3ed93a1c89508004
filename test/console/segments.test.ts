import { expect, test } from 'vitest';
import { isClashing, SegmentDrafts } from '../../src/console/translate/segments/drafts.ts';
import { inGroups, isFound, layOut, stageOf } from '../../src/console/translate/segments/review.ts';
import { appearanceOf, faultOf, fitTokens, missingTokens } from '../../src/console/translate/segments/tokens.ts';

const row = (id, more = {}) => ({
  id,
  path: 'body',
  paragraph: 0,
  source: id,
  target: id.toUpperCase(),
  writtenBy: 'machine',
  state: 'current',
  warnings: [],
  ...more,
});

test.each([
  ['<2/> y <1>b</1>', undefined],
  ['<1>b</1>', 'missing'],
  ['</1>b<1><2/>', 'before its start'],
  ['<1>b</1><2/><2/>', 'twice'],
  ['<1>b</1><2/> <3>c</3>', 'another sentence'],
  ['<1> </1><2/>', 'empty'],
])('%s is judged against its source', (target, fault) => {
  expect(faultOf('a <1>b</1> <2/>', target)).toEqual(fault && expect.stringContaining(fault));
});

test('a wording from elsewhere loses the tokens that the source lacks, and keeps its text', () => {
  const fitted = fitTokens('<1>a</1> <2/>', '<1>x</1> &lt;3/&gt; <2>y</2><3/>');
  expect(fitted).toBe('<1>x</1> &lt;3/&gt; y');
  expect(missingTokens('<1>a</1> <2/>', fitted)).toEqual([{ kind: 'lone', id: 2 }]);
});

test.each([
  ['open', '<a href="/b"></a>', '1 link'],
  ['open', '[](/b)', '1 link'],
  ['open', '****', '1 bold'],
  ['close', '<b></b>', '1'],
  ['open', '<big></big>', '1'],
  ['lone', '{name}', '{name}'],
  ['lone', '<br>', 'line break'],
])('the %s token of %s reads "%s"', (kind, markup, label) => {
  expect(appearanceOf({ kind, id: 1 }, { 1: markup }).label).toBe(label);
});

test('a filtered row comes under its heading, once', () => {
  const rows = [row('Top', { block: 'heading' }), row('a'), row('b'), row('c'), row('End', { block: 'heading' })];
  const shown = layOut(rows, ({ id }) => id === 'b' || id === 'c');
  expect(shown.map(({ number, heading, startsParagraph }) => [number, heading, startsParagraph])).toEqual([
    [3, 'Top', true],
    [4, undefined, false],
  ]);
});

test('the row that answers a joined sentence is told so', () => {
  const rows = [row('a'), row('b'), row('c', { joined: true }), row('d', { joined: true })];
  expect(layOut(rows, () => true).map((it) => it.answersNext)).toEqual([false, true, false, false]);
});

test('stages and search', () => {
  const kinds = [{}, { writtenBy: 'person' }, { approved: true }, { approved: true, state: 'stale' }];
  expect(kinds.map((it) => stageOf(row('a', it)))).toEqual(['machine', 'reviewed', 'approved', 'stale']);
  expect(['gran CABANA', '1'].map((it) => isFound(row('a', { target: 'La <1>gran</1> cabaña' }), it))).toEqual([
    true,
    false,
  ]);
});

function setUp(send, storage = { all: {} }) {
  const write = (all) => Boolean(Object.assign(storage, { all }));
  return { storage, drafts: new SegmentDrafts({ read: () => storage.all, write, send, onChange() {} }) };
}

test('a failed save keeps the draft for the next visit, and a later one ends it', async () => {
  const { drafts, storage } = setUp(() => Promise.reject(new Error('down')));
  drafts.type(row('a'), 'uno');
  await drafts.saveAll([row('a')]);
  expect(drafts.errors.get('a')).toBe('down');
  const sent = [];
  await setUp(async (id, { target }) => sent.push(target) && row(id, { target }), storage).drafts.saveAll([row('a')]);
  expect([sent, storage.all]).toEqual([['uno'], {}]);
});

test('what is typed during a save stays, and is sent over the saved wording', async () => {
  const sent = [];
  const { drafts } = setUp(async (id, { target, replaces }) => {
    if (sent.push([replaces, target]) === 1) drafts.type(row('a'), 'A');
    return row(id, { target });
  });
  drafts.type(row('a'), 'uno');
  await drafts.saveAll([row('a')]);
  await drafts.saveAll([row('a', { target: 'uno', writtenBy: 'person' })]);
  expect(sent).toEqual([
    ['A', 'uno'],
    ['uno', 'A'],
  ]);
});

test("a draft is not sent over another person's wording until that is chosen, and two tabs keep both drafts", async () => {
  const sent = [];
  const { drafts, storage } = setUp(async (id, draft) => sent.push(draft.replaces) && row(id, draft));
  const otherTab = setUp(undefined, storage).drafts;
  drafts.type(row('a'), 'mío');
  otherTab.type(row('b'), 'dos');
  expect(Object.keys(storage.all)).toEqual(['a', 'b']);
  const theirs = row('a', { target: 'suyo', writtenBy: 'person' });
  expect([isClashing(theirs, storage.all.a), drafts.save(theirs)]).toEqual([true, false]);
  drafts.overrule(theirs);
  await drafts.saveAll([]);
  expect([sent, Object.keys(storage.all)]).toEqual([['suyo'], ['b']]);
});

test('groups hold every row in order, and a new first row moves no other row to another group', () => {
  const rows = Array.from({ length: 500 }, (_, at) => row(`sentence-${at}`));
  const placed = (all) =>
    inGroups(layOut(all, () => true)).flatMap(([key, group]) => group.map((it) => [key, it.row.id]));
  expect(placed(rows).map(([, id]) => id)).toEqual(rows.map(({ id }) => id));
  expect(new Set(placed(rows).map(([key]) => key)).size).toBeGreaterThan(5);
  expect(placed([row('new'), ...rows]).slice(1)).toEqual(placed(rows));
});
