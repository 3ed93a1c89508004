import { Worker } from 'node:worker_threads';
import { afterEach, expect, test, vi } from 'vitest';
import * as offloaded from '../../src/feature/sentences.ts';
import * as direct from '../../src/translate/merge/index.ts';
import { segmentField } from '../../src/translate/segment-field.ts';

const field = (value, rest = {}) => ({ value, format: 'html', from: 'en', to: 'es', ...rest });
const texts = Array.from({ length: 700 }, (_, at) => `This is paragraph number ${at} of a very long page.`);
const shouted = texts.map((text) => text.toUpperCase());
const html = (lines) => lines.map((text) => `<p>${text}</p>`).join('');
const paragraph = (text) => ({ type: 'paragraph', content: [{ type: 'text', text }] });

const watchThread = () => vi.spyOn(Worker.prototype, 'postMessage');
afterEach(() => vi.restoreAllMocks());

test.each([
  ['text', (lines) => lines.join('\n\n')],
  ['html', html],
  ['markdown', (lines) => lines.map((text) => `- ${text}`).join('\n')],
  ['rich-text', (lines) => ({ type: 'doc', content: lines.map(paragraph) })],
])('a long value in %s is cut and spliced in another thread, and a short one is not', async (format, write) => {
  const posted = watchThread();
  await segmentField(field(write(texts.slice(0, 50)), { format }), {});
  expect(posted).not.toHaveBeenCalled();

  const segmented = await segmentField(field(write(texts), { format }), {});
  expect(segmented.segments).toEqual(texts);
  expect(await segmented.splice(shouted)).toEqual({ value: write(shouted), refused: [] });
  expect(posted).toHaveBeenCalledTimes(2);
});

test('the merge gives the same in the thread as outside it', async () => {
  const [before, after] = [field(html(texts)), field(html(texts.with(3, 'This one is new.')))];
  async function history(merge) {
    const edited = await merge.recordEdit(
      await merge.adoptTranslation(before, html(shouted)),
      before,
      html(shouted.with(1, 'THIS IS PARAGRAPH NUMBER 1 OF A LONG PAGE.')),
      'ana',
    );
    const rows = await merge.listSegments(edited, before);
    const set = await merge.setSegments(edited, before, [rows[5], { id: 'gone', target: 'No.' }], 'ben');
    const { apply, ...plan } = await merge.planMerge(set.text, after);
    return { rows, set, plan, merged: await apply(shouted.with(3, 'NUEVO.')) };
  }
  const posted = watchThread();
  const result = await history(offloaded);
  expect(posted).toHaveBeenCalledTimes(6);
  expect(result).toStrictEqual(await history(direct));
  expect(result.merged.text.value).toContain(
    '1 OF A LONG PAGE.</p><p>THIS IS PARAGRAPH NUMBER 2 OF A VERY LONG PAGE.</p><p>NUEVO.',
  );
});

test('a join that cannot be made gives nothing in the thread too', async () => {
  const long = field(html(texts));
  const text = await offloaded.adoptTranslation(long, html(shouted));
  // Sentences of two paragraphs cannot be joined.
  const join = { ids: text.record.ids.slice(0, 2), target: 'BOTH.' };
  expect(await offloaded.joinSegments(text, long, join, 'ana')).toBeUndefined();
});

test('a rule that is a function is applied to a large value too', async () => {
  const old = { source: html(texts), value: html(shouted) };
  const plan = await offloaded.planMerge(old, field(html(texts)), { redo: ({ source }) => source === texts[2] });
  expect(plan.needed).toBe(1);
});

test('an error in the thread keeps its code and message', async () => {
  const nested = field(`${'> '.repeat(200)}${texts.join(' ')}`, { format: 'markdown' });
  await expect(segmentField(nested, {})).rejects.toMatchObject({
    code: 'unreadable',
    message: expect.stringContaining('nests more than'),
  });
});

test('a thread that dies fails only the request in hand, with an error that can be retried', async () => {
  const segmented = await segmentField(field(html(texts)), {});
  watchThread().mockImplementationOnce(function (this: Worker) {
    void this.terminate();
  });
  const [first, second] = await Promise.allSettled([segmented.splice(shouted), segmented.splice(shouted)]);
  expect(first).toMatchObject({ reason: { code: 'unavailable', message: expect.stringContaining('try again') } });
  expect(second).toEqual({ status: 'fulfilled', value: { value: html(shouted), refused: [] } });
});

test('background values wait for the others', async () => {
  const done = [];
  const [bulk, urgent] = await Promise.all(
    [true, false].map((background) => segmentField(field(html(texts)), { background })),
  );
  const splice = (segmented, name) => segmented.splice(shouted).then(() => done.push(name));
  await Promise.all([splice(bulk, 'running'), splice(bulk, 'bulk'), splice(urgent, 'urgent')]);
  expect(done).toEqual(['running', 'urgent', 'bulk']);
});
