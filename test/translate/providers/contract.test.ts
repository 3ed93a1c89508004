import { expect, test } from 'vitest';
import { startGoogle } from '../../support/services/google.ts';
import { batchOf, providerFor } from './support.ts';

test('google translates in order', async () => {
  const service = await startGoogle();
  const provider = await providerFor(service);
  const { texts } = await provider.translate(batchOf(['a <b id=1>b</b> &amp; c', 'd']));
  expect(texts).toEqual(['A <b id=1>B</b> &amp; C', 'D']);
  service.fail(503, { retryAfter: 2 });
  await expect(provider.translate(batchOf(['a']))).rejects.toMatchObject({ fault: 'passing' });
  await service.stop();
});
