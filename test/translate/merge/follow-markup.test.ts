import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { keepEditedParagraphs } from '../../../src/translate/merge/index.ts';
import { EDITORS, FORMATS } from '../formats/documents.ts';
import { EN_ES, rewording, translated } from '../formats/support.ts';

const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 100) };

/** A person's wording, which the machine's upper case never equals. */
const byHand = rewording((words) => words.toUpperCase().replaceAll('O', 'Ö'));

async function keep(format, oldSource, edited, newSource) {
  const [oldMachine, machine] = [await translated(oldSource, format), await translated(newSource, format)];
  return keepEditedParagraphs({ ...EN_ES, format, oldSource, edited, newSource, oldMachine, machine });
}

/** What the generated documents hold back, and what else it might be. */
const CHANGES = [
  ['/x', '/moved'],
  ['/y', '/x'],
  ['/home', '/away'],
  ['a.png', 'b.png'],
  ['c.png', 'd.png'],
  ['a_b?c=1', 'other'],
  ['user.name', 'user.nick'],
  ['`a*b`', '`c`'],
];

test.each(['text', 'html', 'markdown', 'mdx', 'rich-text'])(
  'in %s, hand edits stay and take on whatever changes only in the markup',
  async (format) => {
    let changed = 0;
    const property = fc.asyncProperty(FORMATS[format].values, fc.subarray(CHANGES), async (value, changes) => {
      const rewrite = (it, pairs) =>
        JSON.parse(pairs.reduce((json, [from, to]) => json.replaceAll(from, to), JSON.stringify(it)));
      const oldSource = rewrite(value, [['{"type":"link"}', '{"type":"link","attrs":{"href":"/home"}}']]);
      const newSource = rewrite(oldSource, changes);
      if (JSON.stringify(newSource) !== JSON.stringify(oldSource)) changed++;
      expect(await keep(format, oldSource, await translated(oldSource, format, byHand), newSource)).toEqual({
        value: await translated(newSource, format, byHand),
        lostEdits: false,
      });
    });
    await fc.assert(property, RUNS);
    expect(changed).toBeGreaterThan(RUNS.numRuns / 20);
  },
);

describe('a changed address', () => {
  const link = (words, to) => `<a href="${to}">${words}</a>`;

  test('finds its link when the person has changed the order, and when two links swap addresses', async () => {
    const source = (red, blue) => `<p>See ${link('red', red)} and ${link('blue', blue)}.</p>`;
    const edited = (red, blue) => `<p>Mira ${link('azul', blue)}, <i>luego</i> ${link('rojo', red)}.</p>`;
    expect(await keep('html', source('/a', '/b'), edited('/a', '/b'), source('/b', '/a'))).toEqual({
      value: edited('/b', '/a'),
      lostEdits: false,
    });
  });

  test('changes only in its own paragraph, also when that is split, moved and beside a reworded one', async () => {
    const [tea, map] = [(to) => `Drink the [tea](${to}) hot. It is good for you.`, 'Take a [map](/a) along.'];
    const mine = (to) => `DRINK THE [TEA](${to}) warm.\n\nIT IS GOOD FOR YOU.`;
    const myMap = 'TAKE A [MAP](/a) with you.';
    const [before, after] = [`${tea('/a')}\n\n${map}\n\nOld end.`, `${map}\n\n${tea('/b')}\n\nNew end.`];
    expect(await keep('markdown', before, `${mine('/a')}\n\n${myMap}\n\nOLD END.`, after)).toEqual({
      value: `${myMap}\n\n${mine('/b')}\n\nNEW END.`,
      lostEdits: false,
    });
  });

  test('that becomes a shortcut keeps its label', async () => {
    const page = (text) => `${text}\n\n[guide]: /guide\n`;
    const { value } = await keep('markdown', page('See [guide](/a).'), page('Ver [guía](/a).'), page('See [guide].'));
    expect(value).toBe(page('Ver [guía][guide].'));
  });

  test('in rich text leaves a text alone that only looks like it', async () => {
    const page = (words, url) =>
      JSON.parse(
        JSON.stringify(EDITORS.lexical([[{ text: words, look: 'link' }]])).replace('"url":"/home"', `"url":"${url}"`),
      );
    const { value } = await keep('rich-text', page('Go', '/a'), page('Ve a "url":"/a"', '/a'), page('Go', '/b'));
    expect(value).toEqual(page('Ve a "url":"/a"', '/b'));
  });

  test.each([
    ['the person had chosen another', 'See [it](/a).', 'Ver [esto](/es/a).', 'See [it](/b).', 'Ver [esto](/b).', true],
    [
      'it is one of two that were alike',
      '[A](/a) or [B](/a)',
      '[Be](/a) o [A](/a)',
      '[A](/a) or [B](/b)',
      '[A](/a) OR [B](/b)',
      true,
    ],
    [
      'it leads to a heading',
      '# Top\n\nGo [up](/a).',
      '# TOP\n\nVe [arriba](/a).',
      '# Top\n\nGo [up](#top).',
      '# TOP\n\nVe [arriba](#top).',
      false,
    ],
    [
      'its title changes too',
      '[Go](/a "Far") now',
      '[Ve](/a "Lejos") ya',
      '[Go](/b "Near") now',
      '[Ve](/b "NEAR") ya',
      true,
    ],
  ])(
    'wins, and what it costs of the edit is reported, when %s',
    async (_, oldSource, edited, newSource, value, lostEdits) => {
      expect(await keep('markdown', oldSource, edited, newSource)).toEqual({ value, lostEdits });
    },
  );
});
