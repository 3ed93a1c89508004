import { expect, test } from 'vitest';
import { B, master } from '../support/server.ts';
import { content, startTranslating } from '../support/translating.ts';

const api = await startTranslating();
let count = 0;
const busy = async () =>
  (
    await api.ok('POST', '/jobs/query', {
      type: { $in: ['auto-translate', 'rules'] },
      state: { $in: ['WAITING', 'RUNNING'] },
    })
  ).size;

/** A new feature with these rules, and a type on which it is mandatory. */
async function ruled(rules, rest = {}) {
  const [name, _type] = [`rules:f${++count}`, `rules:t${count}`];
  const definition = await api.create({ _type: 'd:feature', _qname: name, rules, ...rest });
  await api.defineType(_type, {}, { mandatoryFeatures: { [name]: {} } });
  return { name, _type, definition };
}

test('set gives a required property its default, in the same version, unless the feature is off', async () => {
  const set = { status: 'draft', 'seo.robots': ['noindex'] };
  const { _type, name } = await ruled([{ on: 'create', when: { status: { $exists: false } }, set }], {
    required: ['status'],
  });
  const node = await api.create({ _type, seo: { title: 'Kept' } });
  expect(content(node)).toEqual({ status: 'draft', seo: { title: 'Kept', robots: ['noindex'] } });
  expect(node._system.changeset).toMatch(/^1:/);
  expect(content(await api.create({ _type, status: 'live' }))).toEqual({ status: 'live' });
  expect(content(await api.create({ _type, _features: { [name]: { enabled: false } } }))).toEqual({});
  await expect(api.create({ _type, seo: 'text' })).rejects.toThrow(/400 .*no place for seo.robots/);
});

test('reject refuses with its message, and can look at the node as it was', async () => {
  const { _type } = await ruled([
    { on: 'update', when: { '_before.status': 'live', status: 'draft' }, reject: 'It is too late for that' },
    { on: ['delete', 'touch'], when: { status: 'live' }, reject: 'Hands off' },
  ]);
  const node = await api.save(await api.create({ _type, status: 'draft' }), { status: 'live' });
  const path = `${B}/nodes/${node._doc}`;
  expect(await api.refusal('PUT', path, { status: 'draft' })).toBe('400 It is too late for that');
  expect(await api.refusal('DELETE', path)).toBe('400 Hands off');
  expect(await api.refusal('POST', `${path}/touch`)).toBe('400 Hands off');
  expect(await api.read(node)).toEqual(node);
});

test('a feature that a rule adds does its work, and stops when a rule removes it', async () => {
  const { _type } = await ruled([
    { on: ['create', 'update'], when: { live: true }, addFeatures: master({})._features },
    { on: 'update', when: { live: false }, removeFeatures: ['f:auto-translate'] },
  ]);
  expect((await api.read(await api.create({ _type, title: 'Now', live: true }), 'es')).title).toBe('NOW');
  const node = await api.create({ _type, title: 'Later', live: false });
  expect(await api.translations(node)).toEqual([]);
  await api.save(node, { live: true });
  expect((await api.read(node, 'es')).title).toBe('LATER');
  await api.save(node, { live: false, title: 'Never' });
  expect((await api.read(node, 'es')).title).toBe('LATER');
});

test('a mandatory feature is removed by switching it off, and can be added back', async () => {
  const rules = [
    { on: 'update', when: { hidden: true }, removeFeatures: ['f:geolocation'] },
    { on: 'update', when: { hidden: false }, addFeatures: { 'f:geolocation': {} } },
  ];
  const { _type } = await ruled(rules, { mandatoryFeatures: { 'f:geolocation': {} } });
  const node = await api.create({ _type, loc: { lat: 1, long: 1 } });
  const found = async () => (await api.ok('POST', `${B}/nodes/query`, { _type, loc: { $near: [1, 1] } })).size;
  await api.save(node, { hidden: true });
  expect(await found()).toBe(0);
  await api.save(node, { hidden: false });
  expect(await found()).toBe(1);
});

test('rules are inherited, build on each other, and follow a changed definition', async () => {
  const parent = await ruled([{ on: 'create', set: { tier: 'basic', seen: true } }]);
  const added = await ruled([{ on: 'create', set: { badge: 'gold' } }]);
  const rules = [
    { on: 'create', when: { tier: 'premium' }, addFeatures: { [added.name]: {} } },
    { on: 'create', when: { price: { $gt: 100 } }, set: { tier: 'premium' } },
  ];
  const { _type } = await ruled(rules, { _parent: parent.name });
  const premium = await api.create({ _type, price: 200 });
  expect(content(premium)).toEqual({
    price: 200,
    tier: 'premium',
    seen: true,
    badge: 'gold',
  });
  await api.save(parent.definition, { rules: [] });
  expect(content(await api.create({ _type, price: 5 }))).toEqual({ price: 5 });
  for (const id of [added._type, premium._doc]) await api.ok('DELETE', `${B}/nodes/${id}`);
  expect(await api.refusal('DELETE', `${B}/nodes/${added.name}`)).toMatch(/^400 .*rules\[0\]\/addFeatures names/);
});

test('rules that trigger each other stop with their names, and nothing is stored', async () => {
  const { _type, name } = await ruled([
    { name: 'bystander', on: 'create', set: { other: 1 } },
    { name: 'ping', on: 'create', when: { ball: 'a' }, set: { ball: 'b' } },
    { on: 'create', when: { ball: 'b' }, set: { ball: 'a' } },
  ]);
  expect(await api.refusal('POST', `${B}/nodes`, { _type, ball: 'a' })).toBe(
    `400 Rules keep triggering each other: ${name}/ping, ${name}/rules[2]`,
  );
  expect((await api.ok('POST', `${B}/nodes/query`, { _type })).rows).toEqual([]);
});

test("a type's rules leave its translations alone", async () => {
  const { _type } = await ruled([
    { on: ['create', 'update'], set: { byline: 'Our staff' } },
    { on: ['create', 'update'], when: { title: { $regex: '^[A-Z ]+$' } }, reject: 'No shouting' },
    { on: ['create', 'update'], addFeatures: master({})._features },
    { on: 'delete', when: { title: { $ne: 'Gone' } }, reject: 'Keep it' },
  ]);
  const node = await api.create({ _type, title: 'Winter' });
  expect(content(await api.read(node, 'es'))).toEqual({ title: 'WINTER', byline: 'OUR STAFF' });
  await api.handEdit(node, { byline: 'La redacción' });
  const translation = await api.read(await api.save(node, { title: 'Gone' }), 'es');
  expect(content(translation)).toEqual({ title: 'GONE', byline: 'La redacción' });
  await api.ok('DELETE', `${B}/nodes/${node._doc}`);
  expect(await api.refusal('GET', `${B}/nodes/${translation._doc}`)).toMatch(/^404/);
});

test('a finished or failed translation can change its master', async () => {
  const { _type } = await ruled([
    ...['es', 'de'].map((it) => ({
      on: 'translation-finished',
      when: { '_event.locale': it },
      set: { [`ready.${it}`]: true },
    })),
    { on: 'translation-failed', set: { trouble: true } },
  ]);
  const node = await api.createMaster({ _type, title: 'Spring' }, { locales: ['es', 'de'] });
  await expect.poll(busy).toBe(0);
  const ready = { es: true, de: true };
  expect(content(await api.read(node))).toEqual({ title: 'Spring', ready });
  expect(content(await api.read(node, 'es'))).toEqual({ title: 'SPRING', ready });
  expect((await api.status(node)).map(({ state }) => state)).toEqual(['current', 'current']);

  const failing = await api.createMaster({ _type, title: 'Autumn' }, { service: 'missing' });
  await expect.poll(async () => (await api.read(failing)).trouble).toBe(true);
});

test('rules that would keep a translation going for ever stop with their names', async () => {
  const on = 'translation-finished';
  const { _type } = await ruled([
    { on, set: { go: true } },
    { name: 'there', on, when: { go: true, side: 'Left side' }, set: { go: false, side: 'Right side' } },
    { name: 'back', on, when: { go: true, side: 'Right side' }, set: { go: false, side: 'Left side' } },
  ]);
  const node = await api.createMaster({ _type, side: 'Left side' });
  await expect.poll(busy).toBe(0);
  const message = expect.stringMatching(/keep triggering each other: .*there, .*back/);
  const jobs = await api.ok('POST', '/jobs/query', { type: 'rules', 'payload.node': node._doc });
  expect(jobs.rows).toMatchObject([{ state: 'ERROR', error: message }]);
  expect((await api.read(node, 'es')).side).toBe('LEFT SIDE');
});

test.each([
  [{ set: { a: 1 } }, /rules\[0\]\/on is required/],
  [{ on: 'save', set: {} }, /on has "save", which is none of create/],
  [{ on: 'create' }, /rules\[0\] needs one of set/],
  [{ on: 'create', script: 'x()' }, /script is not a known property/],
  [{ on: 'delete', set: { a: 1 } }, /set is not possible on delete/],
  [{ on: 'translation-failed', reject: 'No' }, /reject is not possible on translation-failed/],
  [{ on: 'create', reject: 'No', set: {} }, /must be the only action/],
  [{ on: 'create', when: { $where: '1' }, reject: 'No' }, /when cannot be used: .*\$where/],
  [{ on: 'create', set: { _type: 'd:type' } }, /"_type", which is not the dotted path of a property/],
  [{ on: 'create', set: { 'a.__proto__.b': 1 } }, /not the dotted path of a property/],
  [{ on: 'create', removeFeatures: ['no:such'] }, /"no:such", which is not a known feature/],
  [{ on: 'create', addFeatures: { 'f:locale': { locale: 5 } } }, /addFeatures\/f:locale\/locale must be string/],
  [{ on: 'create', webhook: 'nobody' }, /webhook must be the key of a webhook/],
])('the rule %j is refused', async (rule, message) => {
  const answer = await api.refusal('POST', `${B}/nodes`, { _type: 'd:feature', _qname: 'rules:bad', rules: [rule] });
  expect(answer).toMatch(/^400 The definition rules:bad is not valid/);
  expect(answer).toMatch(message);
});

test('a type cannot have rules of its own', async () => {
  await expect(api.defineType('rules:type', {}, { rules: [] })).rejects.toThrow(/400 .*put them in a feature/);
});
