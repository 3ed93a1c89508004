import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { yieldToRequests } from '../../src/base/scheduler.ts';
import { runStepsWithPauses } from '../../src/base/steps.ts';
import { segmentField } from '../../src/translate/segment-field.ts';

const field = (value, rest = {}) => ({ value, format: 'html', from: 'en', to: 'es', ...rest });

test('a value is cut once for all locales', async () => {
  const [es, de] = await Promise.all(['es', 'de'].map((to) => segmentField(field('<p>One. Two.</p>', { to }), {})));
  expect(de.segments).toBe(es.segments);
  expect([es.splice(['Uno.']).value, de.splice(['Eins.']).value]).toEqual(['<p>Uno. Two.</p>', '<p>Eins. Two.</p>']);
});

test('a flood of large values leaves room for other work, and for interactive values', async () => {
  await segmentField(field('<p>Warm</p>'), {});
  let done = 0;
  const large = (at) => field(`<p>Page ${at}.</p>${'<p>Some <b>bold</b> words. And more.</p>'.repeat(500)}`);
  const flood = Array.from({ length: 30 }, (_, at) => segmentField(large(at), { background: true }).then(() => done++));
  await nextTurn();
  await segmentField(field('Urgent'), {});
  expect(done).toBeLessThan(30);
  await Promise.all(flood);
});

/** The result of `work`, and how many pieces of other work went on before it ended. */
async function besideOthers(work) {
  let [pieces, isOver] = [0, false];
  const ending = work.finally(() => (isOver = true));
  for (; !isOver; pieces++) await yieldToRequests();
  return [await ending, pieces];
}

const paragraph = (text) => ({ type: 'paragraph', content: [{ type: 'text', text }] });

test.each([
  ['text', (texts) => texts.join('\n\n')],
  ['html', (texts) => texts.map((text) => `<p>${text}</p>`).join('')],
  ['markdown', (texts) => texts.map((text) => `- ${text}`).join('\n')],
  ['rich-text', (texts) => ({ type: 'doc', content: texts.map(paragraph) })],
])('a long value in %s is cut once and spliced with other work in between', async (format, write) => {
  const texts = Array.from({ length: 4000 }, (_, at) => `This is paragraph number ${at} of a very long page.`);
  await segmentField(field(write(['Warm']), { format }), {});
  const cutting = ['es', 'de'].map((to) => segmentField(field(write(texts), { format, to }), {}));
  const [[es, de], duringCut] = await besideOthers(Promise.all(cutting));
  expect(de).toBe(es);

  const shouted = texts.map((text) => text.toUpperCase());
  const [spliced, duringSplice] = await besideOthers(runStepsWithPauses(es.spliceInSteps(shouted)));
  expect(spliced).toEqual({ value: write(shouted), refused: [] });
  expect(Math.min(duringCut, duringSplice)).toBeGreaterThanOrEqual(9);
});

test('a value whose sentences depend on the locale is cut for each', async () => {
  const message = '{n, plural, one {One file} other {# files}}';
  const cuts = await Promise.all(['ja', 'pl'].map((to) => segmentField(field(message, { format: 'icu', to }), {})));
  expect(cuts[1].segments.length).toBeGreaterThan(cuts[0].segments.length);
});

test("one locale's headings do not reach another's links", async () => {
  const page = '# Start\n\n[Up](#start)';
  const [es, de] = await Promise.all(
    ['es', 'de'].map((to) => segmentField(field(page, { format: 'markdown', to }), {})),
  );
  const spanish = es.splice(['Inicio']).value;
  expect(de.splice(['Anfang']).value).toBe(spanish.replace('Inicio', 'Anfang').replace('inicio', 'anfang'));
});
