import { writtenLanguage } from '../../base/locale.ts';
import type { Faults } from './faults.ts';
import { type LanguageCodes, mapPair } from './languages.ts';
import type { Batch, BatchReply, Pair, Provider, ProviderLimits } from './provider.ts';

/** A service that takes a list of HTML fragments and answers with a list in the same order. */
interface HtmlService {
  limits: ProviderLimits;
  codes: LanguageCodes;
  /** True when it cannot turn one regional variant into another, as from `en` to `en-GB`, although it has both. */
  ignoresRegions?: boolean;
  faults: Faults;
  /** `pair` is in the service's own codes, and no text is empty. */
  call(texts: string[], pair: Pair, batch: Batch): Promise<unknown[]>;
}

/**
 * Makes a provider from such a service: maps locales to its codes, skips empty texts and checks the shape of the reply.
 */
export function htmlProvider({ limits, codes, ignoresRegions, faults, call }: HtmlService): Provider {
  async function translate(batch: Batch): Promise<BatchReply> {
    const pair = mapPair(batch, codes);
    if (!pair) throw faults.unsupportedPair(batch, 'it lacks the script');
    const sources = batch.items.map((item) => item.text);
    const texts = sources.filter(Boolean);
    // Two locales can map to one code, as `en-US` and `en-GB` do. The service would refuse that, or bill for a copy.
    const isVariant =
      pair.from.split('-')[0] === pair.to.split('-')[0] && writtenLanguage(batch.from) === writtenLanguage(batch.to);
    if (pair.from === pair.to || (ignoresRegions && isVariant) || texts.length === 0) return { texts: sources };

    const replies = await call(texts, pair, batch);
    // Replies are matched by position, so a list with a text too few or too many is of no use at all.
    if (replies.length !== texts.length || !replies.every((reply) => typeof reply === 'string')) {
      throw faults.garbled(`it does not hold one translation for each of ${texts.length} texts`);
    }
    let next = 0;
    return { texts: sources.map((source) => source && replies[next++]) };
  }

  return { limits, markup: 'html', translate };
}
