import type { Grant } from '../../shared/replies/access.ts';
import type { List, Problem } from '../../shared/replies/common.ts';
import { Observable } from '../lib/observable.ts';
import { type Params, withParams } from '../lib/route.ts';
import { readStored, writeStored } from '../lib/storage.ts';
import { inPlainWords, plainRefusal } from './plain-messages.ts';

type RequestOptions = { params?: Params; body?: unknown; changeset?: string };

class ApiError extends Error {
  readonly code: string;
  readonly details: Problem[];

  constructor({ code, message, details = [] }: { code: string; message: string; details?: Problem[] }) {
    super(plainRefusal(message));
    this.code = code;
    this.details = details;
  }
}

export function hasCode(error: unknown, code: string): boolean {
  return error instanceof ApiError && error.code === code;
}

/** The validation problems that the server listed in an error, in an editor's words. */
export function problemsOf(error: Error | undefined): Problem[] {
  return error instanceof ApiError ? error.details.map(inPlainWords) : [];
}

/** The tokens of whoever is signed in. */
export const grant = new Observable(readStored<Grant>('grant'));

export function setGrant(tokens: Grant | undefined): void {
  writeStored('grant', tokens);
  grant.set(tokens);
}

export async function signIn(fields: Record<string, string>): Promise<void> {
  setGrant(await (await send('POST', '/oauth/token', { body: fields })).json());
}

/** Addresses are relative, so that the server can be mounted under a prefix. */
async function send(method: string, address: string, options: RequestOptions, token?: string): Promise<Response> {
  const { params, body, changeset } = options;
  const isFile = body instanceof Blob || body instanceof FormData;
  const reply = await fetch(`.${withParams(address, params ?? {})}`, {
    method,
    headers: {
      // Without this the browser sends its own languages, and the server would answer reads with translations.
      'accept-language': '*',
      ...(token && { authorization: `Bearer ${token}` }),
      ...(changeset && { 'if-match': `"${changeset}"` }),
      ...(body !== undefined && !isFile && { 'content-type': 'application/json' }),
    },
    body: isFile ? body : JSON.stringify(body),
  }).catch(() => {
    throw new ApiError({ code: 'offline', message: 'The server cannot be reached' });
  });
  if (reply.ok) return reply;
  const fault = await reply.json().catch(() => undefined);
  throw new ApiError(fault?.message ? fault : { code: 'unknown', message: `The server answered ${reply.status}` });
}

/** Calls the API as whoever is signed in, with one try at renewing a token that has expired. */
export async function request(method: string, address: string, options: RequestOptions = {}): Promise<Response> {
  const tokens = grant.value;
  try {
    return await send(method, address, options, tokens?.access_token);
  } catch (error) {
    if (!tokens || !hasCode(error, 'unauthorized')) throw error;
    if (grant.value === tokens) await renew(tokens);
    return send(method, address, options, grant.value?.access_token);
  }
}

async function renew(tokens: Grant): Promise<void> {
  try {
    await signIn({ grant_type: 'refresh_token', refresh_token: tokens.refresh_token });
  } catch (error) {
    if (hasCode(error, 'unauthorized') && grant.value === tokens) setGrant(undefined);
    throw error;
  }
}

async function call<T>(method: string, address: string, options: RequestOptions): Promise<T> {
  return (await request(method, address, options)).json();
}

export const api = {
  get: <T>(address: string, params?: Params): Promise<T> => call('GET', address, { params }),
  post: <T>(address: string, body?: unknown, options?: RequestOptions): Promise<T> =>
    call('POST', address, { body, ...options }),
  put: <T>(address: string, body: unknown, options?: RequestOptions): Promise<T> =>
    call('PUT', address, { body, ...options }),
  delete: (address: string, options: RequestOptions = {}): Promise<unknown> => call('DELETE', address, options),
};

/** All rows of a list. The server limits the size of a page, so `readPage` may be called several times. */
export async function readAllRows<T>(readPage: (page: Params) => Promise<List<T>>): Promise<T[]> {
  const all: T[] = [];
  for (;;) {
    const { rows, total_rows } = await readPage({ skip: all.length, limit: -1 });
    all.push(...rows);
    if (rows.length === 0 || all.length >= total_rows) return all;
  }
}

/** Has the browser save a reply as a file. */
export async function download(file: Response, name: string): Promise<void> {
  // The generic type stops an HTML attachment from being opened, and running scripts, in the console's origin.
  const href = URL.createObjectURL(new Blob([await file.blob()], { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
