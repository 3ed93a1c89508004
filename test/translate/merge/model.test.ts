import { describe, test } from 'vitest';
import { Model } from './model.ts';
import { SYNTAXES } from './pages.ts';

const [FIRST, RUNS] = [Number(process.env.SEED ?? 1), Number(process.env.RUNS ?? 10)];
const SEEDS = Array.from({ length: RUNS }, (_, at) => FIRST + at);

describe.each(Object.keys(SYNTAXES))('the invariants hold in %s', (format) => {
  test.each(SEEDS)('seed %i', async (seed) => {
    const model = new Model(format, seed);
    await model.run(16).catch((error) => {
      error.message += `\n${model.log.join('\n')}`;
      throw error;
    });
  });
});
