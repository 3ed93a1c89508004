/** Builders for testing the features' pure code, with no server and no store. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CORE_DEFINITIONS } from '../../src/repository/definitions/definition.ts';
import { Dictionary } from '../../src/repository/definitions/dictionary.ts';

const FEATURES = join(import.meta.dirname, '../../features');
const BUILT_IN = readdirSync(FEATURES, { recursive: true })
  .filter((file) => file.endsWith('definition.json'))
  .map((file) => JSON.parse(readFileSync(join(FEATURES, file), 'utf8')));

/** The built-in definitions, and the given ones. */
export const dictionaryWith = (...definitions) => new Dictionary([...CORE_DEFINITIONS, ...BUILT_IN, ...definitions]);

export const node = (given = {}) => ({ _doc: 'n1', _qname: 'o:n1', _type: 'n:node', _features: {}, ...given });

/** The type `my:article`, with these property schemas. */
export const articleType = (properties) => ({ _type: 'd:type', _qname: 'my:article', type: 'object', properties });

/** Numbers from 0 up to 1, the same on every run. */
export function seededRandom(seed) {
  let state = seed;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
}
