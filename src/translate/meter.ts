export type Price = {
  perMillionCharacters?: number;
  perMillionInputTokens?: number;
  perMillionOutputTokens?: number;
  currency?: string;
};

export type Usage = {
  requests: number;
  characters: number;
  inputTokens: number;
  outputTokens: number;
  /** Characters that memory answered, and that were therefore not sent. */
  charactersSaved: number;
};

/** Keeps the accounts of one service. */
export interface Meter {
  /** Called before each request; throws a `budget` fault to stop it. Resolves to the way to undo the reservation. */
  reserve?(characters: number): Promise<() => Promise<void>>;
  record(locale: string, usage: Partial<Usage>): void;
}

export function costOf(usage: Pick<Usage, 'characters' | 'inputTokens' | 'outputTokens'>, price: Price): number {
  const millionths =
    usage.characters * (price.perMillionCharacters ?? 0) +
    usage.inputTokens * (price.perMillionInputTokens ?? 0) +
    usage.outputTokens * (price.perMillionOutputTokens ?? 0);
  return Math.round(millionths) / 1e6;
}
