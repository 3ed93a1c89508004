/** Each short cut that makes an edit quick must give what the long way gives. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readerFor, segmentWith } from '../../src/translate/formats/read.ts';
import { newSegments } from '../../src/translate/merge/index.ts';
import { numberedOf, taggedOf } from '../../src/translate/merge/markup.ts';
import { parse, treeOf } from '../../src/translate/merge/source.ts';
import { FORMATS } from './formats/documents.ts';
import { shout } from './formats/support.ts';
import { edited, expectShortCutsHold } from './merge/support.ts';
import { mapMemory, setUp } from './support.ts';

const RUNS = { seed: 20, numRuns: 40 };
const EN_ES = { from: 'en', to: 'es' };

/** Few sentences, so that most pages repeat some. */
const sentence = fc.constantFrom(
  'Read on.',
  'We open at nine.',
  'We open at ten.',
  'Ask <b>us</b> first.',
  'Ask us first.',
);
const page = fc.array(fc.array(sentence, { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 5 });
const toHtml = (paragraphs) => paragraphs.map((sentences) => `<p>${sentences.join(' ')}</p>`).join('');
/** A page, and the same with one paragraph replaced, removed or added. */
const versions = fc
  .tuple(page, page, fc.nat(4), fc.nat(1), fc.nat(1))
  .map(([before, other, at, removed, added]) =>
    [before, before.toSpliced(at, removed, ...other.slice(0, added))].map(toHtml),
  );

test.each(Object.keys(FORMATS))('a splice of %s that follows others equals a first one', async (format) => {
  const reader = await readerFor(format);
  const answers = [() => undefined, shout, (text) => `${text} again`, (text) => `${text}<99/>`];
  const rounds = fc.array(fc.tuple(fc.constantFrom('es', 'ar'), fc.nat(), fc.nat(3)), { minLength: 3, maxLength: 6 });
  fc.assert(
    fc.property(FORMATS[format].values, rounds, (value, changes) => {
      const read = () => segmentWith(reader, value, { ...EN_ES, format });
      const reused = read();
      const targets = reused.segments.map(({ text }) => shout(text));
      for (const [to, place, answer] of changes) {
        const at = place % Math.max(1, targets.length);
        targets[at] = answers[answer](reused.segments[at]?.text ?? '');
        expect(reused.splice(to, targets)).toEqual(read().splice(to, targets));
      }
    }),
    { ...RUNS, numRuns: 15 },
  );
});

test('with repeated sentences, only needed ones are sent ahead, and ids stay as in a full merge', async () => {
  let sentAhead = 0;
  await fc.assert(
    fc.asyncProperty(versions, fc.option(fc.nat(3)), fc.boolean(), async ([before, after], corrected, isApproved) => {
      const translation = await edited(before, undefined, 'html');
      if (corrected !== null) await translation.set(corrected, 'My own words.');
      if (isApproved) translation.approve();
      sentAhead += (await expectShortCutsHold(translation.text, translation.save(after).field)).length;
    }),
    { ...RUNS, numRuns: 150 },
  );
  expect(sentAhead).toBeGreaterThan(10);
});

test('a head start changes neither the result, nor what is sent, nor what counts as saved', async () => {
  const change = fc.constantFrom('none', 'forget', 'approve', 'glossary', 'fresh');
  await fc.assert(
    fc.asyncProperty(versions, change, async ([before, after], what) => {
      async function edit(hasHeadStart) {
        const memory = mapMemory();
        await setUp({ memory }).translate(before, { format: 'html' });
        if (what === 'forget') memory.entries.delete([...memory.entries.keys()][0]);
        if (what === 'approve')
          memory.approved = async (all) => all.map(({ source }) => (source === 'Read on.' ? 'Siga.' : undefined));
        let saved = 0;
        const meter = { record: (_, { charactersSaved = 0 }) => (saved += charactersSaved) };
        const rig = setUp({ memory, meter, terms: what === 'glossary' ? [{ term: 'nine' }] : [] });
        const segments = await newSegments({ source: before }, { value: after, format: 'html', ...EN_ES });
        const headStart = hasHeadStart ? { segments, prepare: async () => undefined } : undefined;
        const value = await rig.translate(after, { format: 'html' }, { headStart, fresh: what === 'fresh' });
        return { value, sent: rig.sent().sort(), saved };
      }
      expect(await edit(true)).toEqual(await edit(false));
    }),
    RUNS,
  );
});

test('the new sentence is at the service before the others are prepared or looked up', async () => {
  const rig = setUp();
  await rig.translate('One.\n\nTwo.\n\nThree.');
  const release = rig.hold();
  const field = { value: 'One.\n\nFour.\n\nThree.', ...EN_ES };
  const segments = await newSegments({ source: 'One.\n\nTwo.\n\nThree.' }, field);
  async function prepare() {
    await expect.poll(rig.sent).toContain('Four.');
    release();
    return { known: ['Mine.'] };
  }
  expect(await rig.translate(field.value, {}, { headStart: { segments, prepare } })).toBe('Mine.\n\nFOUR.\n\nTHREE.');
  expect(rig.sent()).toEqual(['One.', 'Two.', 'Three.', 'Four.']);
});

test("an LLM gets no head start, and is shown the person's earlier wording", async () => {
  const rig = setUp({ provider: { followsHints: true } });
  const previous = [{ segment: 'Four.', source: 'Two.', target: 'Dos.' }];
  await rig.translate('One. Four.', {}, { headStart: { segments: [1], prepare: async () => ({ previous }) } });
  expect(rig.items().at(-1)).toMatchObject({ text: 'Four.', previous: { source: 'Two.', target: 'Dos.' } });
});

test.each(Object.keys(FORMATS))(
  'a sentence of %s without markup is tagged as if it had been numbered',
  async (format) => {
    await fc.assert(
      fc.asyncProperty(FORMATS[format].values, async (value) => {
        for (const { inline } of (await treeOf(await parse({ value, format, ...EN_ES }))).sentences) {
          const { target, fits } = numberedOf([inline], inline.sentence);
          expect(taggedOf([inline], inline.sentence)).toEqual({ target, fits });
        }
      }),
      RUNS,
    );
  },
);

test('a text that was opened before is not taken for one with another record', async () => {
  const translation = await edited('<p>One. Two.</p>', undefined, 'html');
  const approved = async () => (await translation.rows()).map(({ isApproved }) => isApproved);
  expect(await approved()).toEqual([false, false]);
  translation.approve();
  expect(await approved()).toEqual([true, true]);
});
