import type { Tagged } from '../shared/tagged.ts';
import type { TranslateOptions } from './field.ts';
import type { ProjectResources, SegmentRequest, TranslationService } from './service.ts';
import { ServiceError } from './service-error.ts';
import { Untranslatable } from './untranslatable.ts';

/** When several services fail, the error whose kind comes first here is the one reported. */
const FAILURE_PRIORITY = [
  'unforeseen',
  'passing',
  'ends-by-itself',
  'needs-operator',
  'untranslatable',
  'language',
] as const;

/**
 * A translated segment, and the service that it came from. There is no `service` when it is an approved translation.
 */
export type SegmentResult = { target: Tagged; service?: TranslationService };

/** A service followed by its fallbacks, in the order in which they are tried. */
export type ServiceChain = readonly [TranslationService, ...TranslationService[]];

/**
 * Translates segments with the first service, and passes those that fail to the next. Resolves to one result for each
 * request, in order, or rejects if any segment fails at every service.
 */
export async function translateWithFallbacks(
  chain: ServiceChain,
  requests: readonly SegmentRequest[],
  resources: ProjectResources,
  options: TranslateOptions,
): Promise<SegmentResult[]> {
  const [service, next, ...rest] = chain;
  const pending = service.translate(requests, resources, options);
  if (!next) return (await Promise.all(pending)).map((target) => ({ target, service }));

  const results = await Promise.allSettled(pending);
  const errors: unknown[] = results.flatMap((result) => (result.status === 'rejected' ? [result.reason] : []));
  const unexpected = errors.find((error) => !(error instanceof ServiceError || error instanceof Untranslatable));
  if (unexpected) throw unexpected;
  options.signal?.throwIfAborted();
  const failed = requests.filter((_, at) => results[at]?.status === 'rejected');
  const fromFallbacks = await translateWithFallbacks([next, ...rest], failed, resources, options).catch((error) => {
    throw errorToReport(errors[0], error);
  });
  let taken = 0;
  return results.flatMap((it) =>
    it.status === 'fulfilled' ? { target: it.value, service } : (fromFallbacks[taken++] ?? []),
  );
}

/**
 * Picks the fault that will clear soonest, because it decides when the caller retries. An unexpected error always wins.
 */
function errorToReport(first: unknown, second: unknown): unknown {
  return FAILURE_PRIORITY.indexOf(failureKind(second)) < FAILURE_PRIORITY.indexOf(failureKind(first)) ? second : first;
}

function failureKind(error: unknown): (typeof FAILURE_PRIORITY)[number] {
  if (error instanceof Untranslatable) return 'untranslatable';
  if (!(error instanceof ServiceError)) return 'unforeseen';
  if (error.fault === 'passing' || error.fault === 'language') return error.fault;
  return error.retryAt ? 'ends-by-itself' : 'needs-operator';
}
