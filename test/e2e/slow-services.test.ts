import { afterAll, expect, test } from 'vitest';
import { B, master } from '../support/server.ts';
import { startGoogle } from '../support/services/google.ts';
import { startTranslating } from '../support/translating.ts';

const { ok, create, createMaster, busyJobs } = await startTranslating();
const slow = await startGoogle();
afterAll(() => slow.stop());

test('Spanish is translated for every master while the service for German hangs', async () => {
  await ok('POST', '/descriptors', slow.descriptor('slow'));
  slow.hold();
  const config = { locales: ['de', 'es'], services: { de: 'slow' } };
  await Promise.all(Array.from({ length: 80 }, (_, at) => create(master({ title: `Offer ${at}` }, config), '')));
  const translated = async (locale) =>
    (await ok('POST', `${B}/nodes/query?locale=${locale}&limit=1`, { title: { $regex: '^(OFFER|.de)' } })).total_rows;
  await expect.poll(() => translated('es'), { timeout: 20_000 }).toBe(80);
  expect(await translated('de')).toBe(0);
  slow.release();
  await expect.poll(busyJobs, { timeout: 20_000 }).toBe(0);
  expect(await translated('de')).toBe(80);
});

test("a job wakes at a budget's reset although its other service is missing", async () => {
  const descriptor = slow.descriptor('spent');
  await ok('POST', '/descriptors', { ...descriptor, configuration: { ...descriptor.configuration, budget: 1 } });
  await createMaster({ title: 'Past the budget' }, { locales: ['de', 'es'], services: { de: 'missing', es: 'spent' } });
  const [job] = (await ok('POST', '/jobs/query', { state: 'ERROR' })).rows;
  expect(new Date(job.dueAt).getUTCDate()).toBe(1);
  expect(job.error).toMatch(/missing.*budget|budget.*missing/);
});
