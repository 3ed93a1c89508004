import type { Ajv, ErrorObject, ValidateFunction } from 'ajv';
import type { FormatsPlugin } from 'ajv-formats';
import { formatPath, isObject, type JsonObject, type JsonValue, valueAt } from '../shared/json.ts';
import { DragomanError, type Problem } from './errors.ts';
import { isLocale } from './locale.ts';
import { isMultipleOf } from './multiple-of.ts';
import { compilePattern } from './pattern.ts';
import { requireLazily } from './require-lazily.ts';

export const MAX_PROBLEMS = 1000;
const PROBLEMS_IN_MESSAGE = 20;

/**
 * An Ajv instance that is safe for users' schemas: it reports every error, and replaces the checks that can take more
 * than linear time (patterns, the `url` format and `uniqueItems`) or that round (`multipleOf`).
 */
export function createAjv(): Ajv {
  // Ajv tells patterns apart by their `toString`.
  const linear = (source: string): { test(text: string): boolean; toString(): string } => {
    const pattern = compilePattern(source);
    return { test: (text) => pattern.test(text), toString: () => source };
  };
  const regExp = Object.assign(linear, { code: 'compilePattern' });
  const options = { allErrors: true, strict: false, ownProperties: true, validateSchema: false };
  const { Ajv } = requireLazily<typeof import('ajv')>('ajv');
  const ajv = new Ajv({ ...options, logger: false, code: { regExp } });
  requireLazily<FormatsPlugin>('ajv-formats')(ajv, { mode: 'full' });
  // The stock `url` check backtracks without bound.
  ajv.addFormat('url', (text) => URL.canParse(text)).addFormat('locale', isLocale);
  ajv.removeKeyword('multipleOf').addKeyword({
    keyword: 'multipleOf',
    type: 'number',
    schemaType: 'number',
    errors: false,
    error: { message: ({ schema }) => `must be multiple of ${schema}` },
    validate: (divisor: number, value: number) => isMultipleOf(value, divisor),
  });
  return ajv.removeKeyword('uniqueItems').addKeyword({
    keyword: 'uniqueItems',
    type: 'array',
    errors: false,
    error: { message: 'must not have duplicate items' },
    validate: (unique: boolean, items: JsonValue[]) =>
      !unique || new Set(items.map(canonicalJson)).size === items.length,
  });
}

/** Serializes JSON with sorted keys, so that equal values give equal strings whatever the order of their keys. */
export function canonicalJson(value: JsonValue | undefined): string {
  const sorted = (object: JsonObject): JsonObject =>
    Object.fromEntries(Object.entries(object).sort(([a], [b]) => (a < b ? -1 : 1)));
  return JSON.stringify(value, (_, child) => (isObject(child) ? sorted(child) : child));
}

/** Converts Ajv's errors about `data` into problems, without duplicates. `prefix` is put before each path. */
export function problemsOf(errors: ErrorObject[] | null | undefined, data: unknown, prefix: string[] = []): Problem[] {
  const problems = (errors ?? []).slice(0, MAX_PROBLEMS).map((error) => toProblem(error, data as JsonValue, prefix));
  return [...new Map(problems.map((problem) => [`${problem.path} ${problem.message}`, problem])).values()];
}

/** Throws one `invalid` error that lists the problems with their paths. Does nothing if the list is empty. */
export function refuseProblems(what: string, problems: Problem[]): void {
  if (problems.length === 0) return;
  const named = problems.slice(0, PROBLEMS_IN_MESSAGE).map(({ path, message }) => `${path} ${message}`.trim());
  const more = problems.length > named.length ? `; and ${problems.length - named.length} more in details` : '';
  throw new DragomanError('invalid', `${what} is not valid: ${named.join('; ')}${more}`, { details: problems });
}

let shared: Ajv | undefined;

/**
 * Makes a validator for a fixed JSON Schema, compiled at first use. The validator returns its input typed as `T`, or
 * throws `invalid` with a message that starts with `what`.
 */
export function checker<T>(what: string, schema: JsonObject): (input: unknown) => T {
  let validate: ValidateFunction | undefined;
  return (input) => {
    shared ??= createAjv();
    validate ??= shared.compile(schema);
    if (!validate(input)) refuseProblems(what, problemsOf(validate.errors, input));
    return input as T;
  };
}

function toProblem(
  { instancePath, keyword, params, message }: ErrorObject,
  data: JsonValue,
  prefix: string[],
): Problem {
  const path: (string | number)[] = [];
  for (const step of instancePath.split('/').slice(1)) {
    path.push(Array.isArray(valueAt(data, path)) ? Number(step) : step.replaceAll('~1', '/').replaceAll('~0', '~'));
  }
  const at = (text: string, ...rest: string[]): Problem => ({
    path: formatPath([...prefix, ...path, ...rest]),
    code: keyword,
    message: text,
  });
  if (keyword === 'required') return at('is required', params.missingProperty);
  if (keyword === 'additionalProperties') return at('is not a known property', params.additionalProperty);
  if (keyword === 'enum') return at(`must be one of ${JSON.stringify(params.allowedValues)}`);
  if (keyword === 'const') return at(`must be ${JSON.stringify(params.allowedValue)}`);
  if (params.format === 'locale')
    return at(`must be a locale such as "pt-BR", not ${JSON.stringify(valueAt(data, path))}`);
  return at(message ?? 'is not valid');
}
