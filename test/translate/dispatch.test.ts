import { afterEach, describe, expect, test, vi } from 'vitest';
import { yieldToRequests } from '../../src/base/scheduler.ts';
import { ServiceError } from '../../src/translate/service-error.ts';
import { eachText, lines, setUp, shout } from './support.ts';

const failWith = (fault, options?) => () => Promise.reject(new ServiceError(fault, 'made to fail', options));
const faultsOf = async (calls) => (await Promise.allSettled(calls)).map(({ reason }) => reason?.fault);
const page = (texts) => texts.map((text) => `<p>${text}</p>`).join('');
const fakeClock = () => vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date', 'performance'] });

afterEach(() => vi.useRealTimers());

describe('batches', () => {
  test.each([
    [{ texts: 4 }, [4, 4, 2]],
    [{ size: 20 }, [3, 3, 3, 1]],
    [{ size: 10, measure: () => 2 }, [5, 5]],
  ])('fill up to the limits %o', async (limits, sizes) => {
    const { translate, batches, sent } = setUp({ limits });
    await translate(page(lines(10)));
    expect(batches.map(({ items }) => items.length)).toEqual(sizes);
    expect(sent()).toEqual(lines(10));
  });

  test('are shared by calls, one for each language pair', async () => {
    const rig = setUp({ concurrency: 1 });
    const release = rig.hold();
    const first = rig.translate('First');
    await expect.poll(() => rig.batches.length).toBe(1);
    const calls = ['es', 'de'].flatMap((to) => lines(3).map((line) => rig.translate(line, { to })));
    await rig.translate('42');
    await new Promise((resolve) => setImmediate(resolve));
    release();
    await Promise.all([first, ...calls]);
    expect(rig.batches.map(({ to, items }) => `${to} ${items.length}`)).toEqual(['es 1', 'es 3', 'de 3']);
  });

  test('run side by side up to the concurrency', async () => {
    const rig = setUp({ limits: { texts: 1 }, concurrency: 3 });
    const release = rig.hold();
    const done = rig.translate(page(lines(9)));
    await expect.poll(() => rig.batches.length).toBe(3);
    release();
    await done;
  });

  test('start no faster than requestsPerSecond', async () => {
    fakeClock();
    const { translate, batches } = setUp({ limits: { texts: 1 }, requestsPerSecond: 0.1 });
    const done = translate(page(lines(4)));
    await vi.waitUntil(() => batches.length > 0);
    await vi.advanceTimersByTimeAsync(25_000);
    expect(batches).toHaveLength(3);
    await vi.advanceTimersByTimeAsync(10_000);
    await done;
  });

  test('take interactive work first, and background work that it needs', async () => {
    const rig = setUp({ limits: { texts: 1 }, concurrency: 1 });
    const release = rig.hold();
    const bulk = rig.translate(page(lines(4)), {}, { background: true });
    await expect.poll(rig.sent).toEqual(['Line 0']);
    const urgent = rig.translate(page(['Line 3', 'Urgent']));
    await rig.translate('42');
    await new Promise((resolve) => setImmediate(resolve));
    release();
    await Promise.all([bulk, urgent]);
    expect(rig.sent()).toEqual(['Line 0', 'Line 3', 'Urgent', 'Line 1', 'Line 2']);
  });

  test('drop what was called off, and remember what was already sent', async () => {
    const rig = setUp({ limits: { texts: 1 }, concurrency: 1 });
    const release = rig.hold();
    const controller = new AbortController();
    const call = rig.translate(page(lines(4)), {}, { signal: controller.signal });
    await expect.poll(rig.sent).toEqual(['Line 0']);
    const other = rig.translate('Line 2');
    controller.abort(new Error('enough'));
    await expect(call).rejects.toThrow('enough');
    await rig.translate('42');
    release();
    expect([await other, await rig.translate('Line 0')]).toEqual(['LINE 2', 'LINE 0']);
    expect(rig.sent()).toEqual(['Line 0', 'Line 2']);
  });
});

describe('a text at fault', () => {
  test.each([undefined, ' '])('answered with %j goes into a later batch, three times at most', async (nothing) => {
    let skipped = false;
    const reply = eachText((text) => {
      if (text === 'Never' || (text === 'Later' && !skipped)) {
        skipped ||= text === 'Later';
        return nothing;
      }
      return shout(text);
    });
    const { translate, sent } = setUp({ reply });
    const results = await Promise.all(['Now', 'Later', 'Never'].map((text) => translate(text)));
    expect(results).toMatchObject(['NOW', 'LATER', { ok: false, code: 'no-reply' }]);
    expect(sent().sort()).toEqual(['Later', 'Later', 'Never', 'Never', 'Never', 'Now']);
  });

  test.each(['rejected', 'too-large'])('that is %s fails only its own field', async (fault) => {
    const reply = (batch) =>
      batch.items.some(({ text }) => text === 'Line 5') ? failWith(fault)() : eachText(shout)(batch);
    const { translate } = setUp({ reply });
    const results = await Promise.all(lines(16).map((line) => translate(line)));
    expect(results).toMatchObject(lines(16, 'LINE').with(5, { ok: false, code: fault }));
  });
});

describe('a service at fault', () => {
  test('rejects at the first failure, and without its secrets', async () => {
    const logged = [];
    const secret = 'se/cret key';
    const reply = () => Promise.reject(new Error(`GET /?key=${encodeURIComponent(secret)} refused ${secret}`));
    const { translate, batches } = setUp({ reply, secrets: [secret], log: { debug: (fields) => logged.push(fields) } });
    const message = 'Service "mt": GET /?key=[secret] refused [secret]';
    await expect(translate('Hi')).rejects.toMatchObject({ fault: 'passing', message });
    expect(batches).toHaveLength(1);
    expect(logged).toMatchObject([{ texts: ['Hi'] }, { reason: message }]);
  });

  test('whose reply is paid for and thrown away has it counted, against the budget too', async () => {
    const tokens = { input: 10, output: 5 };
    const reply = async (batch) => {
      if (batch.items.length > 1) throw new ServiceError('too-large', 'cut off', { tokens });
      return { ...(await eachText(shout)(batch)), tokens };
    };
    const [record, release] = [vi.fn(), vi.fn()];
    const { translate } = setUp({ reply, meter: { record, reserve: async () => release } });
    expect(await translate('One. Two.')).toBe('ONE. TWO.');
    expect(record.mock.calls).toEqual(
      [8, 4, 4].map((characters) => ['es', { requests: 1, characters, inputTokens: 10, outputTokens: 5 }]),
    );
    expect(release).not.toHaveBeenCalled();
  });

  test('that is slow is given a very long value a part at a time', async () => {
    const { translate, hold, sent } = setUp({ concurrency: 100 });
    const release = hold();
    const result = translate(page(lines(5000)));
    await expect.poll(() => sent().length).toBe(4096);
    release();
    expect(await result).toBe(page(lines(5000, 'LINE')));
    expect(sent()).toHaveLength(5000);
  });

  test('that refuses the start of a very long value is not paid for its end', async () => {
    let release: () => void;
    const released = new Promise<void>((resolve) => (release = resolve));
    const reply = (batch) =>
      batch.items[0].text === lines(1)[0]
        ? Promise.reject(new ServiceError('rejected', 'no'))
        : released.then(() => eachText(shout)(batch));
    const { translate, memory, sent } = setUp({ reply, limits: { texts: 1 }, concurrency: 5000 });
    expect(await translate(page(lines(5000)))).toMatchObject({ ok: false, code: 'rejected' });
    release();
    await expect.poll(() => sent().length - memory.entries.size).toBe(1);
    const paid = sent().length;
    for (let step = 0; step < 40; step++) await yieldToRequests({ background: true });
    expect(paid).toBeLessThanOrEqual(4096);
    expect(sent()).toHaveLength(paid);
  });

  test('that answers with too few texts is not believed', async () => {
    const { translate, memory } = setUp({ reply: async () => ({ texts: ['DOS'] }) });
    await expect(translate('One. Two.')).rejects.toThrow('answered 2 texts with 1');
    expect(memory.entries.size).toBe(0);
  });

  test('that hangs is given up, and gets smaller batches', async () => {
    const reply = (batch) => (batch.items.length > 4 ? new Promise(() => {}) : eachText(shout)(batch));
    const { translate, batches } = setUp({ reply, timeoutMs: 20 });
    await expect(translate(page(lines(8)))).rejects.toMatchObject({
      fault: 'passing',
      message: expect.stringContaining('20 ms'),
    });
    expect(batches[0].signal.aborted).toBe(true);
    await expect.poll(() => translate(page(lines(8))).catch(() => '')).toBe(page(lines(8, 'LINE')));
  });

  test.each(['passing', 'credentials', 'quota'])(
    'with %s is spared the queue, and used once it is back',
    async (fault) => {
      const rig = setUp({ limits: { texts: 1 }, concurrency: 2, reply: failWith(fault) });
      const release = rig.hold();
      const calls = lines(500).map((line) => rig.translate(line));
      await rig.translate('42');
      await new Promise((resolve) => setImmediate(resolve));
      release();
      expect(new Set(await faultsOf(calls))).toEqual(new Set([fault]));
      expect(rig.batches.length).toBeLessThan(6);
      rig.reply = eachText(shout);
      expect(await Promise.all(lines(20).map((line) => rig.translate(line)))).toEqual(lines(20, 'LINE'));
    },
  );

  test('is left alone for as long as it asks, while memory still answers', async () => {
    vi.useFakeTimers({ toFake: ['Date'] });
    const rig = setUp();
    await rig.translate('Known');
    const retryAt = Date.now() + 60_000;
    rig.reply = failWith('passing', { retryAt });
    await expect(rig.translate('One')).rejects.toMatchObject({ retryAt });
    rig.reply = eachText(shout);
    await expect(rig.translate('Two', { to: 'de' })).rejects.toMatchObject({ retryAt });
    expect(await rig.translate('Known')).toBe('KNOWN');
    vi.setSystemTime(retryAt);
    await rig.translate('Three');
    expect(rig.sent()).toEqual(['Known', 'One', 'Three']);
  });

  test('with a spent budget is not asked about each text in its queue', async () => {
    const reserve = vi.fn(failWith('budget'));
    const { translate, batches } = setUp({ meter: { reserve, record() {} }, limits: { texts: 8 }, concurrency: 1 });
    await expect(translate(page(lines(400)))).rejects.toMatchObject({ fault: 'budget' });
    await new Promise((resolve) => setImmediate(resolve));
    expect(reserve.mock.calls.length).toBeLessThan(16);
    expect(batches).toEqual([]);
  });

  test('that lacks a language goes on with the others', async () => {
    const reply = (batch) => (batch.to === 'tlh' ? failWith('language')() : eachText(shout)(batch));
    const { translate, batches } = setUp({ reply, limits: { texts: 1 }, concurrency: 1 });
    const calls = ['tlh', 'es'].map((to) => translate(page(lines(5)), { to }));
    expect(await faultsOf(calls)).toEqual(['language', undefined]);
    expect(batches.filter(({ to }) => to === 'tlh')).toHaveLength(1);
  });

  test('is retried in place when asked to, for passing faults only', async () => {
    const rig = setUp({ retries: 1, reply: failWith('passing') });
    const recovering = setUp({ retries: 1 });
    recovering.reply = (batch) => (recovering.batches.length === 1 ? failWith('passing')() : eachText(shout)(batch));
    const refusing = setUp({ retries: 1, reply: failWith('credentials') });
    const rigs = [rig, recovering, refusing];
    expect(await faultsOf(rigs.map(({ translate }) => translate('One. Two.')))).toEqual([
      'passing',
      undefined,
      'credentials',
    ]);
    expect(rigs.map(({ batches }) => batches.length)).toEqual([2, 2, 1]);
  });
});

describe('a fallback', () => {
  test('gets only the sentences that the service fails at', async () => {
    const spare = setUp({ identity: { type: 'spare' }, reply: eachText((text) => `Spare ${text}`) });
    const rig = setUp({ fallbacks: [spare.service] });
    await rig.translate('Known.');
    rig.reply = failWith('quota');
    expect(await rig.translate('Known. New.')).toBe('KNOWN. Spare New.');
  });

  test.each([
    ['credentials', 'passing', 'passing'],
    ['passing', 'quota', 'passing'],
    ['language', 'credentials', 'credentials'],
  ])('after %s and %s reports %s, which clears first', async (first, second, reported) => {
    const spare = setUp({ identity: { type: 'spare' }, reply: failWith(second) });
    const { translate } = setUp({ fallbacks: [spare.service], reply: failWith(first) });
    await expect(translate('Hi')).rejects.toMatchObject({ fault: reported });
  });
});
