import { z } from 'zod';
import { DragomanError, type Problem } from '../base/errors.ts';
import { formatPath } from '../base/json.ts';
import { canonicalLocale, isLocale } from '../base/locale.ts';

export const locale = z
  .string()
  .refine(isLocale, 'must be a locale such as "es" or "pt-BR"')
  .transform((text) => canonicalLocale(text));

/** Checks a caller's input, and refuses it with every failing path named. */
export function parse<Schema extends z.ZodType>(schema: Schema, input: unknown, what: string): z.output<Schema> {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  throw invalid(
    what,
    result.error.issues.map(({ path, code, message }) => ({
      path: formatPath(path.filter((step) => typeof step !== 'symbol')),
      code,
      message,
    })),
  );
}

export function invalid(what: string, details: Problem[]): DragomanError {
  const reasons = details.slice(0, 10).map(({ path, message }) => (path ? `${path}: ${message}` : message));
  return new DragomanError('invalid', `Invalid ${what}: ${reasons.join('; ')}`, { details });
}
