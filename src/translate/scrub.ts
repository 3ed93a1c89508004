/** Shorter "secrets" are stand-ins such as `x` for a server that wants none, and hiding them would garble every word. */
const MIN_SECRET_LENGTH = 4;

/** Hides each secret, also as it is spelled in a URL, in JSON or in Base64. */
export function scrubber(secrets: readonly string[]): (text: string) => string {
  const spellings = [...new Set(secrets.filter(({ length }) => length >= MIN_SECRET_LENGTH).flatMap(spellingsOf))];
  return (text) => spellings.reduce((clean, spelling) => clean.replaceAll(spelling, '[secret]'), text);
}

function spellingsOf(secret: string): string[] {
  const base64 = Buffer.from(secret).toString('base64');
  return [secret, encodeURIComponent(secret.toWellFormed()), JSON.stringify(secret).slice(1, -1), base64];
}
