import { createRequire } from 'node:module';

/** Loads a large library at its first use, and not at every start, for a caller that cannot await an `import()`. */
export const loadNow: <Library>(name: string) => Library = createRequire(import.meta.url);
