import { createRequire } from 'node:module';

/** A synchronous `require`, to load a large library at first use in code that cannot await an `import()`. */
export const requireLazily: <Library>(name: string) => Library = createRequire(import.meta.url);
