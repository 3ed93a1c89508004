/**
 * `node bench/mutations.js [FILE…]` takes each condition out of the merge in turn, and lists those that no test of
 * `test/translate/merge` misses. FILE is a name such as `print.ts`. See docs/internals/merge.md.
 *
 * All mutants are compiled into one bundle behind a switch. Each is tried only on the tests in which it would change
 * the condition's value, until one fails. Tests on random input are left out, so each guard has a case that shows its use.
 */
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build } from 'rolldown';
import { instrument } from './mutations/instrument.js';
import { NOT_GUARDS } from './mutations/not-guards.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const [folder, cache] = [join(root, 'test/translate/merge'), join(root, 'dist/mutations')];
/** A test that evaluates more conditions than this is taken to be in an endless loop. */
const MAX_STEPS = 500_000;
const RANDOM = ['model.test.ts', 'follow-markup.test.ts'];

const mutants = [];
const imports = readdirSync(folder)
  .filter((name) => name.endsWith('.test.ts') && !RANDOM.includes(name))
  .map((name) => `import ${JSON.stringify(join(folder, name))};`);
mkdirSync(cache, { recursive: true });
writeFileSync(join(cache, 'entry.js'), `${imports.join('\n')}\nexport { tests } from 'vitest';`);
await build({
  input: join(cache, 'entry.js'),
  platform: 'node',
  external: (id) => /^[\w@]/.test(id) && id !== 'vitest',
  resolve: { alias: { vitest: join(root, 'bench/mutations/runner.js') } },
  output: { dir: join(cache, 'bundle'), paths: { 'real-vitest': 'vitest' } },
  plugins: [
    { transform: (code, id) => (id.includes('src/translate/merge/') ? instrument(code, basename(id), mutants) : null) },
  ],
});

let [active, reached, steps] = [-1, undefined, 0];
globalThis.mutate = (id, forced, value) => {
  if (++steps > MAX_STEPS) throw new Error('Endless loop');
  if (!!value === forced) return value;
  reached?.add(id);
  return id === active ? forced : value;
};

async function failureOf(test) {
  steps = 0;
  try {
    await test.run();
  } catch (error) {
    return error;
  }
}

const { tests } = await import(pathToFileURL(join(cache, 'bundle/entry.js')));
for (const test of tests) {
  reached = new Set();
  const failure = await failureOf(test);
  Object.assign(test, { reached, steps });
  if (failure)
    console.error(`Fails without a mutant: ${test.name}\n${failure.message}`, JSON.stringify(failure.actual));
  if (failure) process.exitCode = 1;
}
if (process.exitCode) process.exit();
reached = undefined;
tests.sort((a, b) => a.steps - b.steps);

// The test that caught a mutant last time is tried first.
const killersFile = join(cache, 'killers.json');
const killers = existsSync(killersFile) ? JSON.parse(readFileSync(killersFile, 'utf8')) : {};
const files = process.argv.slice(2);
const counts = { caught: 0, ...Object.fromEntries(Object.keys(NOT_GUARDS).map((reason) => [reason, 0])), missed: 0 };
for (const [id, { file, line, text, forced }] of mutants.entries()) {
  if (files.length > 0 && !files.includes(file)) continue;
  const key = `${file}: ${text}`;
  const reaching = tests.filter((test) => test.reached.has(id));
  const isKnown = ({ name }) => killers[key]?.includes(name) ?? false;
  active = id;
  let killer;
  for (const test of reaching.sort((a, b) => isKnown(b) - isKnown(a))) {
    if (await failureOf(test)) killer = test;
    if (killer) break;
  }
  if (killer && !isKnown(killer)) killers[key] = [...(killers[key] ?? []), killer.name];
  const outcome = killer ? 'caught' : (takeExcuse(file, text) ?? 'missed');
  counts[outcome]++;
  if (outcome === 'missed') console.log(`${file}:${line} always ${forced}, reached by ${reaching.length}: ${text}`);
}
writeFileSync(killersFile, JSON.stringify(killers));
console.table(counts);

/** The reason why a condition is no guard, if it is listed. An entry serves once, as two conditions may read alike. */
function takeExcuse(file, text) {
  const [reason, lists] = Object.entries(NOT_GUARDS).find(([, it]) => it[file]?.includes(text)) ?? [];
  lists?.[file].splice(lists[file].indexOf(text), 1);
  return reason;
}
