import { existsSync } from 'node:fs';
import { credentialFiles } from '../access/credential-files.ts';
import { LIFETIME_SECONDS } from '../access/sessions.ts';
import type { Dragoman } from '../app/dragoman.ts';
import { SAMPLE_ARTICLE } from '../app/sample.ts';
import { messageOf } from '../base/errors.ts';

type GreetingOptions = { url: string; data: string; withLink: boolean };

/** The text printed once the server listens: its URL, where the credentials are, and a first request to try. */
export async function greeting(dragoman: Dragoman, { url, data, withLink }: GreetingOptions): Promise<string> {
  const files = credentialFiles(data);
  const lines = [`Dragoman is serving at ${url}`];
  if (withLink) lines.push(await signInLine(dragoman, url));
  if (existsSync(files.driver)) lines.push(`Admin user and password: ${files.driver}`);
  if (!existsSync(files.token)) return lines.join('\n');
  const hasSample = await dragoman.nodes.read(SAMPLE_ARTICLE).then(Boolean, () => false);
  const path = hasSample
    ? `/repositories/default/branches/master/nodes/${SAMPLE_ARTICLE}?locale=es`
    : '/projects/default';
  const curl = `curl -H "Authorization: Bearer $(cat ${shellQuote(files.token)})" ${shellQuote(url + path)}`;
  return [...lines, `Admin token: ${files.token}`, '', `  ${curl}`, ''].join('\n');
}

/** The one-time code goes in the URL fragment, which browsers never send, so it reaches no access log. */
function signInLine(dragoman: Dragoman, url: string): Promise<string> {
  return dragoman.signInCode().then(
    (code) => `Sign in, once and within ${LIFETIME_SECONDS.code / 60} minutes: ${url}/#/sign-in/${code}`,
    (error) => `No sign-in link: ${messageOf(error)}`,
  );
}

function shellQuote(word: string): string {
  return `'${word.replaceAll("'", "'\\''")}'`;
}
