import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { segmentValue } from '../../src/translate/formats/segment.ts';
import { segmentField } from '../../src/translate/segment-field.ts';

const field = (value, rest = {}) => ({ value, format: 'html', from: 'en', to: 'es', ...rest });

test('a value is cut once for all locales', async () => {
  const [es, ar] = await Promise.all(
    ['es', 'ar'].map((to) => segmentValue('<p>One. Two.</p>', 'html', { from: 'en', to })),
  );
  expect(ar).toBe(es);
  expect([es.splice('es', ['Uno.']).value, ar.splice('ar', ['Wahid.']).value]).toEqual([
    '<p>Uno. Two.</p>',
    '<p>Wahid. Two.</p>',
  ]);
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
  const spanish = (await es.splice(['Inicio'])).value;
  expect((await de.splice(['Anfang'])).value).toBe(spanish.replace('Inicio', 'Anfang').replace('inicio', 'anfang'));
});
