/**
 * Shorter values are dummies, such as `x` for a server that needs no key. Redacting them would garble ordinary words.
 */
const MIN_SECRET_LENGTH = 4;

/** Returns a function that replaces each secret with `[secret]`, also in its URL, JSON and Base64 encodings. */
export function scrubber(secrets: readonly string[]): (text: string) => string {
  const spellings = [...new Set(secrets.filter(({ length }) => length >= MIN_SECRET_LENGTH).flatMap(spellingsOf))];
  return (text) => spellings.reduce((clean, spelling) => clean.replaceAll(spelling, '[secret]'), text);
}

function spellingsOf(secret: string): string[] {
  const base64 = Buffer.from(secret).toString('base64');
  return [secret, encodeURIComponent(secret.toWellFormed()), JSON.stringify(secret).slice(1, -1), base64];
}
