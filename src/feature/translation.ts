/** How a feature's routes and jobs reach the translation services. */
import type { Glossary } from '../shared/glossary.ts';
import type { Tagged } from '../shared/tagged.ts';
import type { Translator } from '../translate/field.ts';
import type { readXliff, writeXliff } from './xliff.ts';

/** A job that parks with this as its `waitingFor` runs again when a service descriptor is saved. */
export const SERVICES_CHANGED = 'services';

/** A person's translation of one sentence. `field` is the `name` of the `Field` that it was approved in. */
type ApprovedSentence = { from: string; to: string; source: Tagged; target: Tagged; context?: string; field?: string };

/** The translation services, with the translation memory and glossary of one project. */
export interface TranslationServices {
  /** `service` is a descriptor's key or `_doc`. Rejects with a `ServiceError` when it is missing or disabled. */
  translator(service: string): Promise<Translator>;
  /** The currency of the descriptor's `price`, if it has one. */
  currency(service: string): Promise<string | undefined>;
  /** The project's glossary as it is now. */
  glossary(): Promise<Glossary>;
  /** Adds sentences to the translation memory, where they win over machine output. `by` names who approved them. */
  remember(sentences: ApprovedSentence[], by: string): Promise<void>;
}

/** The type of the deprecated `request.translation` and `job.translation`. */
export interface Translation extends TranslationServices {
  /** @deprecated Import `readXliff` from `dragoman-cms/translation`. */
  readXliff: typeof readXliff;
  /** @deprecated Import `writeXliff` from `dragoman-cms/translation`. */
  writeXliff: typeof writeXliff;
}

/** The services for the project that a route's request or a job belongs to. */
export function translationServices(requestOrJob: { readonly translation: TranslationServices }): TranslationServices {
  return requestOrJob.translation;
}
