import { expect, test } from 'vitest';
import { cutInTurn } from '../../src/translate/cutter.ts';

const field = (value, rest = {}) => ({ value, format: 'html', from: 'en', to: 'es', ...rest });

test('a value is cut once for all locales', async () => {
  const [es, de] = await Promise.all(['es', 'de'].map((to) => cutInTurn(field('<p>One. Two.</p>', { to }), {})));
  expect(de.segments).toBe(es.segments);
  expect([es.splice(['Uno.']).value, de.splice(['Eins.']).value]).toEqual(['<p>Uno. Two.</p>', '<p>Eins. Two.</p>']);
});

test('a flood of large values leaves room for other work, and for interactive values', async () => {
  await cutInTurn(field('<p>Warm</p>'), {});
  let done = 0;
  const large = (at) => field(`<p>Page ${at}.</p>${'<p>Some <b>bold</b> words. And more.</p>'.repeat(500)}`);
  const flood = Array.from({ length: 30 }, (_, at) => cutInTurn(large(at), { background: true }).then(() => done++));
  await new Promise((resolve) => setImmediate(resolve));
  await cutInTurn(field('Urgent'), {});
  expect(done).toBeLessThan(30);
  await Promise.all(flood);
});
