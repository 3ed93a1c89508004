/** What a feature may use of translation. */
import type { readXliff } from '../translate/exchange/xliff-read.ts';
import type { writeXliff } from '../translate/exchange/xliff-write.ts';
import type { Translator } from '../translate/field.ts';
import type { Tagged } from '../translate/tagged.ts';

/** What a job returns as `waitingFor` to stay parked until a service descriptor is saved. */
export const SERVICES_CHANGED = 'services';

/** A person's translation of one sentence. */
type ApprovedSentence = { from: string; to: string; source: Tagged; target: Tagged; context?: string };

/** The translation services, with the memory and glossary of the branch's project, and the way to CAT tools. */
export interface Translation {
  /** By a descriptor's key or `_doc`. Rejects with a `ServiceError` when it is missing or disabled. */
  translator(service: string): Promise<Translator>;
  /** Of the service's price, when it names one. */
  currency(service: string): Promise<string | undefined>;
  /** Puts sentences in memory, where they win over machine output. */
  remember(sentences: ApprovedSentence[], by: string): Promise<void>;
  readXliff: typeof readXliff;
  writeXliff: typeof writeXliff;
}
