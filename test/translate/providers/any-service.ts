import { expect, onTestFinished, test } from 'vitest';
import { textOf } from '../../../src/shared/tagged.ts';
import { builtInProviders } from '../../../src/translate/providers/index.ts';
import { decode } from '../../../src/translate/segment/encoding.ts';
import { UNKNOWN_LANGUAGE } from '../../support/services/stand-in.ts';
import { batchOf, faultOf, providerFor, translateHtml } from './support.ts';

/**
 * The part of the provider contract that needs no control over the service, so that it runs against real ones as well
 * as stand-ins. `open` gives `{type, providerConfig}` for one test. No test expects a particular wording.
 */
export function testAnyService(open) {
  async function connect(context, config = {}) {
    const service = await open(context);
    const provider = await providerFor(service, config);
    onTestFinished(() => provider.close?.());
    return { service, provider, translate: (items, rest) => provider.translate(batchOf(items, rest)) };
  }

  test('translates a full batch, in order', async (context) => {
    const { provider, translate } = await connect(context);
    const numbers = Array.from({ length: Math.min(provider.limits.texts, 128) }, (_, at) => String(at + 100));
    const { texts } = await translate(numbers.map((number) => `Room ${number}`));
    expect(texts.map((text) => text.match(/\d+/)?.[0])).toEqual(numbers);
    expect(texts[0]).not.toBe('Room 100');
  });

  test('keeps emoji, quotes, and text that looks like markup', async (context) => {
    const { provider, translate } = await connect(context);
    const { texts } = await translate(['The sign says "closed" 😀, and 1 &lt; 2.']);
    const text = textOf(decode(texts[0], [], provider.markup));
    expect(text).toMatch(/😀.*1 ?< ?2/);
    expect(text).not.toMatch(/sign says|&\w+;|&#/);
  });

  test('keeps the links, code and placeholders of a page, apart from the words around them', async (context) => {
    const { provider } = await connect(context);
    const page = '<p>Watch a <a href="/v">short film</a> today. You have {count} messages in <code>inbox</code>.</p>';
    const { value } = await translateHtml(provider, page);
    for (const kept of [/[ >]<a href="\/v">[^<]+<\/a>/, /[ >]\{count\} /, / <code>inbox<\/code>/])
      expect(value).toMatch(kept);
    expect(value).not.toContain('You have');
  });

  test('takes formality, also for a language that has none', async (context) => {
    const { translate } = await connect(context);
    for (const [from, to, text] of [
      ['en', 'es', 'Where do you live?'],
      ['es', 'en', 'La puerta está abierta.'],
    ]) {
      const { texts } = await translate([text], { from, to, formality: 'formal' });
      expect(texts).toEqual([expect.stringMatching(/\p{L}/u)]);
      expect(texts).not.toEqual([text]);
    }
  });

  test('reports a language that the service lacks as such', async (context) => {
    const { service, translate } = await connect(context);
    if (service.type === 'llm') context.skip('a language model attempts any language');
    // Azure has Klingon, but no service has Sumerian.
    const to = service.refusals ? UNKNOWN_LANGUAGE : 'sux';
    expect(await faultOf(translate(['Good morning'], { to }))).toMatchObject({ fault: 'language' });
  });

  test('reports a wrong key as a credentials fault', async (context) => {
    const { type, providerConfig } = await open(context);
    const { properties } = builtInProviders[type].configSchema;
    const field = Object.keys(providerConfig).find((name) => properties[name].writeOnly);
    if (!field) context.skip('the service is used without a key');
    const provider = await providerFor({ type, providerConfig }, { [field]: 'not-a-real-key' });
    onTestFinished(() => provider.close?.());
    expect(await faultOf(provider.translate(batchOf(['Good morning'])))).toMatchObject({ fault: 'credentials' });
  });
}
