import fc from 'fast-check';
import { expect, test } from 'vitest';
import { B } from '../support/server.ts';
import { startTranslating } from '../support/translating.ts';

const server = await startTranslating();
const { call, createMaster, save, draft, google, busyJobs, status, segments, putSegment } = server;

const NAMES = [
  'insert',
  'reword',
  'remove',
  'move',
  'rename',
  'segment',
  'segment',
  'whole',
  'whole',
  'approve',
  'fail',
  'hold',
  'settle',
];
const steps = fc.array(fc.record({ name: fc.constantFrom(...NAMES), at: fc.nat(99), to: fc.nat(99) }), {
  minLength: 8,
  maxLength: 16,
});

/** Made-up words that no two sentences share. */
let serial = 0;
const word = () =>
  [...String((++serial * 7919) % 100_003)]
    .map((digit) => ['ba', 'ke', 'di', 'fo', 'gu', 'la', 'me', 'ni', 'po', 'ru'][digit])
    .join('');
const sentence = () => ({ source: `The ${word()} ${word()} ${word()}.`, wording: undefined });

/** A field of two sentences to a paragraph. Each sentence has the `wording` that a person last gave it. */
class Model {
  key = 'body';
  sentences = [sentence(), sentence(), sentence()];

  print(textOf) {
    return `<p>${this.sentences.map((it, at) => (at === 0 ? '' : at % 2 ? ' ' : '</p><p>') + textOf(it)).join('')}</p>`;
  }

  source = () => this.print((it) => it.source);
  expected = () => this.print((it) => it.wording ?? it.source.toUpperCase());
}

async function run(model, node, { name, at, to }) {
  const { sentences } = model;
  const [index, chosen] = [at % sentences.length, sentences[at % sentences.length]];
  const saveMaster = () => save(node, { body: undefined, text: undefined, [model.key]: model.source() }, '');
  if (name === 'insert') await saveMaster(sentences.splice(to % (sentences.length + 1), 0, sentence()));
  if (name === 'reword') await saveMaster(sentences.splice(index, 1, sentence()));
  if (name === 'remove' && sentences.length > 1) await saveMaster(sentences.splice(index, 1));
  if (name === 'move') await saveMaster(sentences.splice(to % sentences.length, 0, ...sentences.splice(index, 1)));
  if (name === 'rename') {
    // A value is followed by its content, so it is renamed once the saves before have been merged.
    await settle(node);
    model.key = model.key === 'body' ? 'text' : 'body';
    await saveMaster();
    await settle(node);
  }
  if (name === 'segment') {
    chosen.wording = `El ${word()} ${word()}.`;
    const row = (await segments(node)).find(({ source }) => source === chosen.source);
    expect((await putSegment(node, row, chosen.wording, '')).status).toBe(200);
  }
  const es = await draft(node);
  // The translation may lag behind the master, so a person corrects a sentence only if they can see it.
  const seen = chosen.wording ?? chosen.source.toUpperCase();
  if (name === 'whole' && es[model.key].includes(seen)) {
    const wording = seen.replace(/^\S+/, `Un${word().slice(0, 4)}`);
    const reply = await call('PUT', `${B}/nodes/${es._doc}`, {
      ...es,
      [model.key]: es[model.key].replace(seen, wording),
    });
    expect([200, 409]).toContain(reply.status);
    if (reply.status === 200) chosen.wording = wording;
  }
  if (name === 'approve') await call('POST', `${B}/nodes/${es._doc}/approve`, { changeset: es._system.changeset });
  if (name === 'fail') google.fail(503);
  if (name === 'hold') google.hold();
  if (name === 'settle') await settle(node);
}

/** A save starts a new attempt at once, so that no back-off has to be waited for. */
async function settle(node) {
  google.reset();
  await save(node, {});
  await expect.poll(busyJobs, { timeout: 20_000 }).toBe(0);
}

test("after any saves, corrections, approvals and outages, each sentence has its person's wording or the machine's", async () => {
  const property = fc.asyncProperty(steps, async (script) => {
    const model = new Model();
    const node = await createMaster({ body: model.source() });
    for (const step of script) await run(model, node, step);
    await settle(node);
    expect((await draft(node))[model.key]).toBe(model.expected());
    const [{ state, problems }] = await status(node);
    expect([state, problems.filter(({ code }) => code !== 'edit-replaced')]).toEqual(['current', []]);
  });
  await fc.assert(property, { seed: 20_261_224, numRuns: 8, endOnFailure: true });
}, 180_000);
