import fc from 'fast-check';
import { expect, test } from 'vitest';
import { B } from '../support/server.ts';
import { startTranslating } from '../support/translating.ts';

const { ok, call, createMaster, save, draft, google, busyJobs, status } = await startTranslating();

const pick = fc.nat(99);
const steps = fc.array(
  fc.record({
    name: fc.constantFrom(
      'edit',
      'edit',
      'handEdit',
      'handEdit',
      'lock',
      'lock',
      'unlock',
      'insert',
      'remove',
      'move',
      'touch',
      'fail',
      'hold',
      'recover',
      'settle',
    ),
    at: pick,
    to: pick,
  }),
  { minLength: 10, maxLength: 30 },
);

let serial = 0;

/** What each item must be in the end. Items are known by `n`, which is no id: they may have to be told by content. */
class Model {
  items = [];

  constructor(hasIds) {
    this.hasIds = hasIds;
    for (const _ of [1, 2, 3]) this.items.push(this.newItem());
  }

  newItem = () => ({ n: ++serial, text: `Text ${++serial}` });
  list = () => this.items.map(({ n, text }) => ({ ...(this.hasIds && { id: n }), n, a: n * 1000, b: n * 1e6, text }));
  expected = () => this.items.map(({ n, text, locked, edit }) => [n, locked ?? edit ?? text.toUpperCase()]);
}

async function run(model, node, { name, at, to }) {
  const { items } = model;
  const item = items[at % items.length];
  const saveMaster = () => save(node, { list: model.list() }, '');
  // The translation may lag behind the master, so a person finds an item in it by looking.
  const es = await draft(node);
  const index = es.list.findIndex(({ n }) => n === item.n);

  if (name === 'edit') await saveMaster(Object.assign(item, { edit: undefined, text: `Text ${++serial}` }));
  if (name === 'insert') await saveMaster(items.splice(to % (items.length + 1), 0, model.newItem()));
  if (name === 'remove' && items.length > 1) await saveMaster(items.splice(at % items.length, 1));
  if (name === 'move') await saveMaster(items.splice(to % items.length, 0, ...items.splice(at % items.length, 1)));
  if (name === 'touch') {
    for (const it of items) if (it.locked === undefined) it.edit = undefined;
    await ok('POST', `${B}/nodes/${node._doc}/touch`);
  }
  if (name === 'handEdit' && index >= 0) {
    const text = `Mano ${++serial}`;
    es.list[index].text = text;
    const reply = await call('PUT', `${B}/nodes/${es._doc}`, es);
    expect([200, 409]).toContain(reply.status);
    if (reply.status === 200) Object.assign(item, { edit: text, locked: item.locked && text });
  }
  if ((name === 'lock' || (name === 'unlock' && item.locked)) && index >= 0) {
    const reply = await call(
      'POST',
      `${B}/nodes/${es._doc}/i18n/${name}`,
      { path: `list[${index}]/text` },
      { 'if-match': es._system.changeset },
    );
    expect([200, 409]).toContain(reply.status);
    if (reply.status === 200) item.locked = name === 'lock' ? (item.locked ?? es.list[index].text) : undefined;
  }
  if (name === 'fail') google.fail(503);
  if (name === 'hold') google.hold();
  if (name === 'recover') google.reset();
  if (name === 'settle') await settle(node);
}

/** A save starts a new attempt at once, so that no back-off has to be waited for. */
async function settle(node) {
  google.reset();
  await save(node, {});
  await expect.poll(busyJobs).toBe(0);
}

test('after any edits, locks, moves, touches and faults, locked values are unchanged and all others follow', async () => {
  const property = fc.asyncProperty(fc.boolean(), steps, async (hasIds, script) => {
    const model = new Model(hasIds);
    const node = await createMaster({ list: model.list() });
    for (const step of script) await run(model, node, step);
    await settle(node);
    expect((await draft(node)).list.map(({ n, text }) => [n, text])).toEqual(model.expected());
    expect((await status(node))[0].state).toMatch(/current|stale/);
  });
  await fc.assert(property, { seed: 20_261_220, numRuns: 20, endOnFailure: true });
}, 180_000);
