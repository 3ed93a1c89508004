/** Seeded mutation fuzzing. `SEED` and `RUNS` in the environment give another or a longer run. */
import fc from 'fast-check';

const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 150) };

/** Characters that mean something to some parser, and names that every JavaScript object has. */
const PIECES = [
  ...' \n\t\0\\"\'`<>&@#!=:;,.%$*/|-{}[]()0é😀\u2028\ufeff',
  ...['__proto__', 'constructor', 'null', '[]', '{}', '""', '-1', '1e999', '\\u', '&#', '<!--', '<![CDATA[', '/*'],
];

const WORD_OR_CHARACTER = /"[^"\n]*"|\w+|[\s\S]/gu;
const CUTS = [/[\s\S]/gu, /\w+|[\s\S]/gu, WORD_OR_CHARACTER, /.*\n|.+/g];

/** Arbitrary texts that are one of `samples` with a few characters, words, strings or lines dropped, added or copied. */
export function mutated(...samples) {
  const position = fc.noBias(fc.nat(9999));
  const added = fc.oneof(fc.constant(''), fc.constantFrom(...PIECES), position);
  const edit = fc.tuple(fc.constantFrom(...CUTS), position, fc.constantFrom(0, 1, 1, 1, 3), added);
  const apply = (text, [cut, at, dropped, piece]) => {
    const units = text.match(cut) ?? [''];
    return units
      .toSpliced(at % units.length, dropped, typeof piece === 'string' ? piece : units[piece % units.length])
      .join('');
  };
  return fc
    .tuple(fc.constantFrom(...samples), fc.array(edit, { minLength: 1, maxLength: 3 }))
    .map(([sample, edits]) => edits.reduce(apply, sample));
}

/** The result of `read`, or undefined if it refuses its input. Any other error, such as a TypeError, is thrown. */
export async function unlessRefused(read) {
  try {
    return await read();
  } catch (error) {
    if (error.code === 'invalid' || error.code === 'too-large') return undefined;
    throw error;
  }
}

/** Runs `check` on each input, and counts those for which it returns a true value: the ones that were not refused. */
export async function fuzz(inputs, check) {
  let accepted = 0;
  const property = fc.asyncProperty(inputs, async (input) => {
    if (await check(input)) accepted++;
  });
  await fc.assert(property, RUNS);
  return accepted;
}
