import { expect, test } from 'vitest';
import { guarded } from '../../src/store/mongodb/errors.ts';

const failWith = (code) => guarded(() => Promise.reject(Object.assign(new Error('It broke'), { code })));

test.each(['EPIPE', 'ECONNRESET'])('a bare %s from the driver means that the database is away', async (code) => {
  await expect(failWith(code)).rejects.toMatchObject({ code: 'unavailable' });
});

test('any other error stays as it is', async () => {
  await expect(failWith('ENOENT')).rejects.toMatchObject({ code: 'ENOENT' });
});
