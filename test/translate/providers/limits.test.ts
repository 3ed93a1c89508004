import { afterEach, describe, expect, test, vi } from 'vitest';
import { nextPacificMidnight } from '../../../src/translate/providers/google-limits.ts';
import { ServiceError } from '../../../src/translate/service-error.ts';
import { startAzure } from '../../support/services/azure.ts';
import { startDeepl } from '../../support/services/deepl.ts';
import { startGoogle } from '../../support/services/google.ts';
import { startLlm } from '../../support/services/llm.ts';
import { eachText, lines, setUp, shout } from '../support.ts';
import { connect, faultOf } from './support.ts';

const HOUR = 3_600_000;
const startGemini = () => startLlm('google');
const page = (texts) => texts.map((text) => `<p>${text}</p>`).join('');
const lockers = (count, word = 'Locker') => lines(count, `${word} on the left of the hall, with the number`);
const sizeOf = ({ items }) => items.reduce((sum, { text }) => sum + text.length, 0);
const refuse = (options) => Promise.reject(new ServiceError('passing', 'slow down', options));

/** The whole pipeline, in front of a stand-in. */
async function through(start, options = {}, config = {}) {
  const { service, provider } = await connect(start, config);
  return { standIn: service, ...setUp({ provider, ...options }) };
}

afterEach(() => vi.useRealTimers());

describe('settings', () => {
  test.each([
    [{ batchSize: 4 }, [4, 4, 2]],
    [{ batchCharacters: 20 }, [3, 3, 3, 1]],
    [{ batchCharacters: 2, limits: { texts: 5 } }, Array(10).fill(1)],
    [{ batchSize: 500, limits: { texts: 5 } }, [5, 5]],
  ])('%o make batches smaller, never larger', async (options, lengths) => {
    const { translate, batches } = setUp(options);
    await translate(page(lines(10)));
    expect(batches.map(({ items }) => items.length)).toEqual(lengths);
  });

  test('charactersPerMinute holds in every minute, also for a sentence that is longer', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date', 'performance'] });
    const sent = [];
    const reply = (batch) => {
      sent.push({ at: Date.now(), size: sizeOf(batch) });
      return eachText(shout)(batch);
    };
    const { translate } = setUp({ charactersPerMinute: 300, reply });
    const value = page([...lockers(12), 'one more word, '.repeat(30).trim()]);
    let result: unknown;
    const started = Date.now();
    translate(value).then((it) => (result = it));
    while (!result) {
      await new Promise((resolve) => setImmediate(resolve));
      await vi.advanceTimersToNextTimerAsync();
    }
    expect(result).toBe(shout(value));
    for (const { at } of sent) {
      const minute = sent.filter((it) => it.at >= at && it.at <= at + 60_000);
      expect(minute.reduce((sum, { size }) => sum + size, 0)).toBeLessThanOrEqual(300);
    }
    expect(sent.at(-1).at - started).toBeLessThan(6 * 60_000);
  });

  test('a refused request uses none of charactersPerMinute', async () => {
    const rig = setUp({ charactersPerMinute: 60, reply: () => refuse() });
    await expect(rig.translate(lockers(1)[0])).rejects.toThrow('slow down');
    rig.reply = eachText(shout);
    expect(await rig.translate(lockers(1)[0])).toBe(shout(lockers(1)[0]));
  });
});

describe('a rate limit', () => {
  test("shrinks a batch that is over Azure's by itself", async () => {
    const { standIn, translate } = await through(startAzure);
    standIn.limit({ characters: 3000, windowMs: 0 });
    const value = page(lockers(100));
    await expect(translate(value)).rejects.toMatchObject({ fault: 'passing', overload: 'rate-limit' });
    expect(await translate(value)).toBe(shout(value));
  });

  test.each([
    ['a size that has passed before', 'rate-limit', true],
    ['a limit on the number of requests', 'request-limit', false],
  ])('does not shrink batches for %s', async (_, overload, passesFirst) => {
    const rig = setUp();
    if (passesFirst) await rig.translate(page(lockers(50, 'Drawer')));
    rig.reply = () => refuse({ overload });
    await expect(rig.translate(page(lockers(50)))).rejects.toThrow('slow down');
    rig.reply = eachText(shout);
    await rig.translate(page(lockers(50)));
    expect(rig.batches.at(-1).items).toHaveLength(50);
  });

  test('lets batches grow back after a minute', async () => {
    vi.useFakeTimers({ toFake: ['Date'] });
    const rig = setUp({ concurrency: 1, reply: () => refuse({ overload: 'rate-limit' }) });
    await expect(rig.translate(page(lockers(40)))).rejects.toThrow('slow down');
    rig.reply = eachText(shout);
    await rig.translate(page(lockers(100)));
    expect(Math.max(...rig.batches.slice(1).map(sizeOf))).toBeLessThan(1100);
    vi.setSystemTime(Date.now() + 60_000);
    await rig.translate(page(lockers(400, 'Drawer')));
    expect(Math.max(...rig.batches.map(sizeOf))).toBeGreaterThan(3000);
  });

  test("uses up no retries while Gemini's lets some requests through", async () => {
    const { standIn, translate } = await through(startGemini, { retries: 1, batchSize: 1, concurrency: 1 });
    standIn.limit({ requests: 1, windowMs: 300 });
    expect(await translate(page(lines(3)))).toBe(page(lines(3, 'LINE')));
  });

  test("is read from the body of Gemini's reply", async () => {
    vi.useFakeTimers({ toFake: ['Date'] });
    const { service, translate } = await connect(startGemini);
    service.limit({ requests: 1, characters: 10, windowMs: 34_500 });
    expect(await faultOf(translate(['a long sentence']))).toMatchObject({ overload: 'rate-limit' });
    await translate(['a']);
    const expected = { fault: 'passing', overload: 'request-limit', retryAt: Date.now() + 34_500 };
    expect(await faultOf(translate(['a']))).toMatchObject(expected);
  });

  test('that Groq calls 413, and OpenAI 429, halves the batch at once', async () => {
    const { standIn, translate } = await through(startLlm);
    standIn.limit({ characters: 600, windowMs: 0 });
    expect(await translate(page(lockers(20)))).toBe(shout(page(lockers(20))));
    const openai = await connect(() => startLlm('openai'));
    const error = { code: 'rate_limit_exceeded', message: 'Request too large for gpt-4o on tokens per min (TPM)' };
    openai.service.fail(429, { body: { error } });
    expect(await faultOf(openai.translate(['a']))).toMatchObject({ fault: 'too-large' });
  });
});

describe('a spent quota', () => {
  test.each([
    ['Google', startGoogle, Date.parse('2027-01-05T08:00Z')],
    ['Gemini', startGemini, Date.parse('2027-01-05T08:00Z')],
    ['DeepL', startDeepl, Date.parse('2027-01-04T12:00Z') + HOUR],
    ['Azure', startAzure, Date.parse('2027-01-04T12:00Z') + HOUR],
  ])('at %s has a time to try again, and may end sooner', async (_, start, retryAt) => {
    vi.useFakeTimers({ toFake: ['Date'], now: Date.parse('2027-01-04T12:00Z') });
    const { standIn, translate } = await through(start);
    const [status, body] = standIn.refusals.quota;
    standIn.fail(status, { body, times: 1 });
    await expect(translate('One')).rejects.toMatchObject({ fault: 'quota', retryAt });
    expect(await translate('Two')).toBe('TWO');
  });

  test.each([
    ['2027-01-04T07:59:59Z', '2027-01-04T08:00Z'],
    ['2027-01-04T08:00:00Z', '2027-01-05T08:00Z'],
    ['2027-03-14T08:30:00Z', '2027-03-15T07:00Z'],
    ['2027-11-07T07:30:00Z', '2027-11-08T08:00Z'],
  ])("at %s, Google's day ends at %s", (now, midnight) => {
    expect(nextPacificMidnight(Date.parse(now))).toBe(Date.parse(midnight));
  });
});

test("a prompt stays within a local model's context, whatever the hints and instructions", async () => {
  const terms = [{ term: 'hall', note: 'A room. '.repeat(20) }];
  const { standIn, translate } = await through(startLlm, { terms }, { instructions: 'Be brief. '.repeat(100) });
  await translate(page(lockers(50)), { context: 'Part of a guide to the building. '.repeat(10) });
  expect(standIn.sent).toHaveLength(50);
  expect(Math.max(...standIn.calls.map(({ system, prompt }) => system.length + prompt.length))).toBeLessThan(4600);
});
