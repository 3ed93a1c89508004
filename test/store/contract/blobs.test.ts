import { randomBytes } from 'node:crypto';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { openTestStore } from '../../support/store.ts';

test.each([0, 1, 512 * 1024, 2_500_000])('a blob of %i bytes is read back, until it is deleted', async (length) => {
  const { blobs } = await openTestStore();
  const bytes = randomBytes(length);
  const source = Readable.from([bytes.subarray(0, 1000), bytes.subarray(1000)]);
  expect(await blobs.write('a\0b', source)).toEqual({ length });
  expect((await buffer(await blobs.read('a\0b'))).equals(bytes)).toBe(true);
  expect(await blobs.read('a')).toBeUndefined();
  await Promise.all([blobs.delete('a\0b'), blobs.delete('a\0b')]);
  expect(await blobs.read('a\0b')).toBeUndefined();
});

test('a source that fails leaves what was there, and one that ends replaces it', async () => {
  const { blobs } = await openTestStore();
  async function* failing() {
    yield randomBytes(1_000_000);
    throw new Error('The client went away');
  }
  await expect(blobs.write('a', failing())).rejects.toThrow('The client went away');
  expect(await blobs.read('a')).toBeUndefined();
  for (const text of ['first', 'second']) {
    await blobs.write('a', Readable.from([Buffer.from(text)]));
    await expect(blobs.write('a', failing())).rejects.toThrow();
    expect(String(await buffer(await blobs.read('a')))).toBe(text);
  }
});
