/** Shorter "secrets" are stand-ins such as `x` for a server that wants none, and hiding them would garble every word. */
const MIN_SECRET_LENGTH = 4;

/** Hides each secret, also as it is spelled in a URL, in JSON or in Base64. */
export function scrub(text: string, secrets: readonly string[]): string {
  let clean = text;
  for (const secret of secrets.filter(({ length }) => length >= MIN_SECRET_LENGTH)) {
    for (const spelling of spellingsOf(secret)) clean = clean.replaceAll(spelling, '[secret]');
  }
  return clean;
}

function spellingsOf(secret: string): string[] {
  const base64 = Buffer.from(secret).toString('base64');
  return [secret, encodeURIComponent(secret.toWellFormed()), JSON.stringify(secret).slice(1, -1), base64];
}
