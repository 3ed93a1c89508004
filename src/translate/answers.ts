import type { TranslateOptions } from './field.ts';
import type { Question, Resources, TranslationService } from './service.ts';
import { ServiceError } from './service-error.ts';
import type { Tagged } from './tagged.ts';
import { Untranslatable } from './untranslatable.ts';

/** Kinds of failure, the one to report first. */
const OUTLOOKS = ['unforeseen', 'passing', 'ends-by-itself', 'needs-operator', 'untranslatable', 'language'] as const;

/** A translated sentence. It has no `service` when a person approved it. */
export type Answer = { target: Tagged; service?: TranslationService };

/** A service, and those that take over the sentences that it fails at. */
export type Chain = readonly [TranslationService, ...TranslationService[]];

/** Asks each service of the chain in turn, until every sentence is translated. */
export async function ask(
  chain: Chain,
  questions: readonly Question[],
  resources: Resources,
  options: TranslateOptions,
): Promise<Answer[]> {
  const [service, next, ...rest] = chain;
  const asked = service.translate(questions, resources, options);
  if (!next) return (await Promise.all(asked)).map((target) => ({ target, service }));

  const results = await Promise.allSettled(asked);
  const errors: unknown[] = results.flatMap((result) => (result.status === 'rejected' ? [result.reason] : []));
  const unexpected = errors.find((error) => !(error instanceof ServiceError || error instanceof Untranslatable));
  if (unexpected) throw unexpected;
  options.signal?.throwIfAborted();
  const failed = questions.filter((_, at) => results[at]?.status === 'rejected');
  const second = await ask([next, ...rest], failed, resources, options).catch((error) => {
    throw mostHopeful(errors[0], error);
  });
  let taken = 0;
  return results.flatMap((it) => (it.status === 'fulfilled' ? { target: it.value, service } : (second[taken++] ?? [])));
}

/** The fault that will clear soonest decides when the caller tries again. One that was not foreseen is never hidden. */
function mostHopeful(first: unknown, second: unknown): unknown {
  return OUTLOOKS.indexOf(outlookOf(second)) < OUTLOOKS.indexOf(outlookOf(first)) ? second : first;
}

function outlookOf(error: unknown): (typeof OUTLOOKS)[number] {
  if (error instanceof Untranslatable) return 'untranslatable';
  if (!(error instanceof ServiceError)) return 'unforeseen';
  if (error.fault === 'passing' || error.fault === 'language') return error.fault;
  return error.retryAt ? 'ends-by-itself' : 'needs-operator';
}
