import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { segmentsOf, translated } from './support.ts';

const numbered = (count, item) => Array.from({ length: count }, (_, at) => item(at)).join('');

/** Model-written cases, one or more for each kind of fault that translation tools are known for. */
const cases = [
  ...JSON.parse(readFileSync(new URL('../../../fixtures/fields.json', import.meta.url), 'utf8')),
  {
    id: 'list-of-140-items',
    format: 'html',
    input: `<ul>${numbered(139, (at) => `<li>Room ${at} is tidy</li>`)}<li>Last the attic</li></ul>`,
    keep: ['<ul><li>', '</li></ul>'],
    translate: ['tidy', 'attic'],
    hidden: ['li>'],
  },
  {
    id: 'pasted-inline-image',
    format: 'html',
    input: `<p>Floor layout below.</p><img alt="" src="data:image/png;base64,${'PHN2'.repeat(40_000)}"><p>Use the stairs.</p>`,
    keep: ['PHN2'.repeat(40_000)],
    translate: ['layout', 'stairs'],
    hidden: ['PHN2'],
  },
  {
    id: 'three-hundred-sentences',
    format: 'text',
    input: `${numbered(300, (at) => `Rule ${at} says that each tenant must keep the hall clean. `)}See the appendix.`,
    keep: ['299'],
    translate: ['tenant', 'appendix'],
    hidden: ['. Rule'],
  },
];

describe.each(['given', 'detected'])('with the format %s', (way) => {
  test.each(cases)('$id', async ({ format, input, keep, translate, hidden }) => {
    const as = way === 'given' ? format : undefined;
    const [result, sent] = [await translated(input, as), (await segmentsOf(input, as)).join('\n')];
    for (const text of keep) expect(result).toContain(text);
    for (const word of translate) expect(result).toContain(word.toUpperCase());
    for (const text of hidden) expect(sent).not.toContain(text);
    expect(await translated(input, as, (same) => same)).toBe(input);
  });
});
