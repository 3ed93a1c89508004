import type { Price, Usage } from '../shared/replies/services.ts';

export type { Price, Usage } from '../shared/replies/services.ts';

/** Records the usage of one service and enforces its budget. */
export interface Meter {
  /**
   * Called before each request. Throws a `budget` fault to stop it, or resolves to a function that undoes the
   * reservation.
   */
  reserve?(characters: number): Promise<() => Promise<void>>;
  record(locale: string, usage: Partial<Usage>): void;
}

/** The cost in the price's currency, rounded to six decimal places. */
export function costOf(usage: Pick<Usage, 'characters' | 'inputTokens' | 'outputTokens'>, price: Price): number {
  const millionths =
    usage.characters * (price.perMillionCharacters ?? 0) +
    usage.inputTokens * (price.perMillionInputTokens ?? 0) +
    usage.outputTokens * (price.perMillionOutputTokens ?? 0);
  return Math.round(millionths) / 1e6;
}
