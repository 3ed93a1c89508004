import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { tokensMatch, toPieces } from '../../../src/shared/tagged.ts';
import { cut } from '../../../src/translate/formats/segment.ts';
import { alignTranslation, keepEditedParagraphs } from '../../../src/translate/merge/index.ts';
import { FORMATS } from './documents.ts';
import { anyTranslator, EN_ES, rewording, shout, spliced, translated } from './support.ts';

const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 150) };
const holds = (...args) => fc.assert(fc.asyncProperty(...args), RUNS);

describe.each(Object.entries(FORMATS))('%s', (format, { values, structure }) => {
  test('segments are trimmed, have a letter and sound tokens, and count their paragraphs up', () =>
    holds(values, async (value) => {
      const { segments } = await cut(value, format, EN_ES);
      for (const [at, { text, paragraph }] of segments.entries()) {
        expect(text).toBe(text.trim());
        expect(text).toMatch(/\p{L}/u);
        expect(text).not.toMatch(/example\.com|user\.name|\$s|\n/);
        expect(tokensMatch(toPieces(text), toPieces(text))).toBe(true);
        expect(paragraph).toBeGreaterThanOrEqual(segments[at - 1]?.paragraph ?? 0);
      }
    }));

  test('an unchanged or missing reply gives back the input', () =>
    holds(values, async (value) => {
      expect(await spliced(value, format, (text) => text)).toEqual({ value, refused: [] });
      expect(await spliced(value, format, [])).toEqual({ value, refused: [] });
    }));

  test('a faithful reply is used, and leaves no word untranslated', () =>
    holds(values, async (value) => {
      const result = await translated(value, format);
      expect(structure(result)).toEqual(structure(value));
      for (const { text } of (await cut(result, format, EN_ES)).segments) expect(text).toBe(shout(text));
    }));

  test("any reply at all keeps the source's structure, with no new tag, link or expression", () =>
    holds(values, anyTranslator, async (value, translator) => {
      const { value: result } = await spliced(value, format, translator);
      expect(structure(result), JSON.stringify(result)).toEqual(structure(value));
    }));

  test('any string at all is read and given back, or refused as invalid', () =>
    holds(fc.tuple(values, fc.nat(), fc.nat(40)), async ([whole, at, length]) => {
      const text = typeof whole === 'string' ? whole : JSON.stringify(whole);
      const value = text.slice(0, at % text.length) + text.slice((at % text.length) + length);
      const result = await spliced(value, format, (same) => same).catch((error) => error.code);
      expect([{ value, refused: [] }, 'invalid']).toContainEqual(result);
      if (result !== 'invalid') await spliced(value, format);
    }));

  test('a translation that is aligned with its source gives its own sentences', () =>
    holds(values, async (source) => {
      const { segments } = await cut(source, format, EN_ES);
      const translator = rewording((words) => words.replaceAll('e', 'é'));
      const aligned = await alignTranslation({
        ...EN_ES,
        format,
        source,
        translation: await translated(source, format, translator),
      });
      for (const [at, text] of aligned.entries())
        if (text !== undefined) expect(text).toBe(translator(segments[at].text));
    }));

  test("keeping a person's wording gives the new source's structure", () =>
    holds(values, values, async (oldSource, other) => {
      const newSource = format === 'html' || format === 'text' ? `${other}\n\n${oldSource}` : other;
      fc.pre(typeof other === 'string' || Object.keys(other).join() === Object.keys(oldSource).join());
      const edited = await translated(
        oldSource,
        format,
        rewording((words) => words.replaceAll('e', 'é')),
      );
      const machine = await translated(newSource, format);
      const { value } = await keepEditedParagraphs({ ...EN_ES, format, oldSource, edited, newSource, machine });
      expect(structure(value), JSON.stringify(value)).toEqual(structure(newSource));
    }));
});
