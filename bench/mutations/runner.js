/** Stands in for the module `vitest`. It only collects tests, so that one process can run each many times. */
export { expect } from 'real-vitest';

export const tests = [];
let prefix = '';

export function test(name, run) {
  tests.push({ name: prefix + name, run });
}

export function describe(name, body) {
  const outer = prefix;
  prefix += `${name} > `;
  body();
  prefix = outer;
}

for (const declare of [test, describe]) {
  declare.each = (rows) => (name, body) => {
    for (const row of rows.map((it) => (Array.isArray(it) ? it : [it])))
      declare(name.replace(/%[sij]/, JSON.stringify(row[0])), () => body(...row));
  };
}
