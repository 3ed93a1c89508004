import fc from 'fast-check';
import { expect } from 'vitest';
import { isToken, toPieces, toTagged } from '../../../src/shared/tagged.ts';
import { cut } from '../../../src/translate/formats/segment.ts';

export const EN_ES = { from: 'en', to: 'es' };

/** A translator that changes the words of a segment and leaves its tokens. */
export const rewording = (change) => (text) =>
  toTagged(toPieces(text).map((piece) => (isToken(piece) ? piece : change(piece))));

/** A translator that writes in upper case, so that translated text is easy to spot. */
export const shout = rewording((words) => words.toUpperCase());

export async function segmentsOf(value, format?, options = {}) {
  return (await cut(value, format, { ...EN_ES, ...options })).segments.map(({ text }) => text);
}

/** Segments a value and splices it. `translator` is a function of each segment, or the translations in order. */
export async function spliced(value, format, translator: unknown = shout, options = {}) {
  const pieces = await cut(value, format, { ...EN_ES, ...options });
  return pieces.splice(
    typeof translator === 'function'
      ? pieces.segments.map(({ text }, at) => translator(text, at))
      : (translator as string[]),
  );
}

/** Like `spliced`, but returns only the value, and throws if a translation is refused. */
export async function translated(value, format, translator: unknown = shout, options = {}) {
  const { value: result, refused } = await spliced(value, format, translator, options);
  if (refused.length > 0) throw new Error(`refused segments ${refused.join(', ')}`);
  return result;
}

const SYNTAX = [
  ...'*_`~[]()<>&"\'\\|#!{}$%@:=+-.,/ \n\t\0',
  ...[
    '**',
    '__',
    '~~',
    '```',
    '1. ',
    '- ',
    '> ',
    '# ',
    '---',
    '===',
    '\n\n',
    '    ',
    "''",
    '{{',
    '}}',
    '{%',
    '%}',
    '<%',
    '%s',
  ],
  ...[
    '<b>',
    '</b>',
    '</p>',
    '<script>',
    '<!--',
    '-->',
    '&amp;',
    '&#60;',
    '[x](y)',
    '![',
    '[^1]',
    '[ref]',
    '{x}',
    '{{x}}',
  ],
  ...['https://evil.example', 'www.evil.example', 'a@evil.example', 'import x', ': ', '5', '1', 'true', '\ud83d'],
  ...['「', '」', '。', '，', '粗', '体', '😀', '€', '\u00a0', 'é'],
];
const words = fc
  .array(fc.oneof(fc.constantFrom('uno', 'dos', ' ', ' tres '), fc.constantFrom(...SYNTAX)), { maxLength: 4 })
  .map((list) => list.join(''));

/** A translator that may do anything: write any syntax, and move, drop or invent tokens. */
export const anyTranslator = fc
  .tuple(fc.array(words, { minLength: 13, maxLength: 13 }), fc.array(fc.nat(1000), { minLength: 11, maxLength: 11 }))
  .map(([texts, numbers]) => (source, index) => {
    let [nextText, nextNumber] = [index, index];
    const [word, number] = [() => texts[nextText++ % texts.length], () => numbers[nextNumber++ % numbers.length]];
    const tokens = toPieces(source).filter(isToken);
    const behaviour = number() % 10;
    if (behaviour === 0) return [undefined, source, '', word()][number() % 4];
    if (behaviour === 1)
      tokens.splice(number() % (tokens.length + 1), number() % 2, { kind: 'lone', id: number() % 4 });
    for (let moves = behaviour < 5 && tokens.length > 1 ? behaviour - 1 : 0; moves > 0; moves--) {
      const moved = tokens.splice(number() % tokens.length, 1 + (number() % 2));
      tokens.splice(number() % (tokens.length + 1), 0, ...moved);
    }
    const digits = source.replace(/<\/?\d+\/?>/g, '').match(/[\d.]*\d/g) ?? [];
    return toTagged([
      word(),
      ...tokens.flatMap((token) => [token, word()]),
      ...digits.map((digit) => ` ${digit} `),
      word(),
    ]);
  });

/** Checks that translating changes exactly the «marked» words, and that an unchanged reply changes nothing. */
export async function expectOnlyMarkedToChange(marked, format, options = {}) {
  const source = marked.replace(/[«»]/g, '');
  const expected = marked.replace(/«(.*?)»/g, (_, words) => words.toUpperCase());
  expect(await translated(source, format, shout, options)).toBe(expected);
  expect(await translated(source, format, (same) => same, options)).toBe(source);
}
