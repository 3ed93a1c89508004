import { expect, test } from 'vitest';
import { translateErrors } from '../../src/store/mongodb/errors.ts';

const failWith = (code) => translateErrors(() => Promise.reject(Object.assign(new Error('It broke'), { code })));

test.each(['EPIPE', 'ECONNRESET'])('a bare %s from the driver means that the database is away', async (code) => {
  await expect(failWith(code)).rejects.toMatchObject({ code: 'unavailable' });
});

test('any other error stays as it is', async () => {
  await expect(failWith('ENOENT')).rejects.toMatchObject({ code: 'ENOENT' });
});
