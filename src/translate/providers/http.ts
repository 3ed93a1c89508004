import { type JsonValue, type Path, valueAt } from '../../base/json.ts';
import type { Faults } from './faults.ts';

export interface JsonReply {
  ok: boolean;
  status: number;
  retryAfter: string | null;
  /** Absent when the reply is not JSON, such as a gateway's error page. */
  body: JsonValue | undefined;
}

/** `fetch` that hands a redirect back. Following one would take keys in headers and bodies to another host. */
export const fetchInPlace: typeof fetch = (url, init) => fetch(url, { ...init, redirect: 'manual' });

/** Throws only when no whole reply arrives. */
export async function postJson(
  faults: Faults,
  request: { url: string; headers?: Record<string, string>; body: unknown; signal: AbortSignal },
): Promise<JsonReply> {
  try {
    const reply = await fetchInPlace(request.url, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...request.headers },
      body: JSON.stringify(request.body),
      signal: request.signal,
    });
    const body = parseJson(await reply.text());
    return { ok: reply.ok, status: reply.status, retryAfter: reply.headers.get('retry-after'), body };
  } catch (error) {
    throw faults.unreachable(error);
  }
}

export function parseJson(text: string): JsonValue | undefined {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export function textAt(body: JsonValue | undefined, ...path: Path): string | undefined {
  const value = valueAt(body, path);
  return typeof value === 'string' ? value : undefined;
}

export function listAt(body: JsonValue | undefined, ...path: Path): JsonValue[] {
  const value = valueAt(body, path);
  return Array.isArray(value) ? value : [];
}

/** What a text adds to a JSON list, in bytes. */
export function jsonBytes(text: string): number {
  return Buffer.byteLength(JSON.stringify(text)) + 1;
}
