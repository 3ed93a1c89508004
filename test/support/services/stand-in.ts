import { once } from 'node:events';
import { createServer } from 'node:http';

export const API_KEY = 'stand-in-secret-key-4711';

/** A language that no stand-in has: Klingon. */
export const UNKNOWN_LANGUAGE = 'tlh';

/** The stand-ins' "languages": `es` upper-cases what is outside tags and entities, `nl` echoes, others add a prefix. */
export function speak(target, text) {
  if (target === 'nl') return text;
  if (target !== 'es') return `[${target}] ${text}`;
  return text.replace(/(<[^<>]*>|&#?\w+;)|[^<&]+/g, (part, markup) => markup ?? part.toUpperCase());
}

/**
 * A translation service on loopback. `service` gives what differs between services:
 *
 * - `type` and `config`: the descriptor's type, and its `providerConfig` less the endpoint.
 * - `read(request)`: `{path, key, texts, from, to, tooLarge}`, where `path` is the one it should have been sent to.
 * - `answer(translations, call)` and `error(status, message)`: reply bodies.
 * - `refusals`: `[status, body]` for `credentials`, `language` and `too-large`, and for other faults that it has.
 * - Optionally `refuse(call)` and `rateLimit({isTooMany, isAlone, waitMs})`, which give `[status, body]`, and
 *   `speak(target, text, standIn)`, for a service with habits of its own.
 */
export async function startStandIn(service) {
  let fault: { status: number; headers: object; body: unknown; times: number } | undefined;
  let gate: Promise<void> | undefined;
  let openGate = () => {};
  let limits: { characters?: number; requests?: number; windowMs?: number } | undefined;
  let accepted = [];
  const replacements = new Map();

  const server = createServer(async (incoming, response) => {
    const raw = await incoming.toArray().then(Buffer.concat, () => undefined);
    if (!raw) return;
    standIn.attempts++;
    response.on('close', () => {
      if (!response.writableEnded) standIn.abandoned++;
    });
    const url = new URL(incoming.url, endpoint);
    const [status, body, headers] = await respond({ url, headers: incoming.headers, raw, body: parse(raw) });
    if (status === 0) return incoming.socket.destroy();
    const isPage = typeof body === 'string';
    response.writeHead(status, { 'content-type': isPage ? 'text/html' : 'application/json', ...headers });
    response.end(isPage ? body : JSON.stringify(body));
  });

  async function respond(request) {
    if (fault && fault.times-- > 0) return [fault.status, fault.body, fault.headers];
    const call = { ...request, ...service.read(request) };
    if (request.url.pathname !== call.path) return [404, service.error(404, 'Not Found')];
    if (call.key !== API_KEY) return service.refusals.credentials;
    if (call.tooLarge) return service.refusals['too-large'];
    if (service.refusals.language && [call.from, call.to].includes(UNKNOWN_LANGUAGE)) return service.refusals.language;
    const limited = service.refuse?.(call) ?? overLimit(call);
    if (limited) return limited;
    standIn.requests++;
    standIn.calls.push(call);
    standIn.sent.push(...call.texts);
    const translations = call.texts.map((text) => {
      const reply = replacements.get(text) ?? (service.speak ?? speak)(call.to, text, standIn);
      return typeof reply === 'function' ? reply(call.to) : reply;
    });
    await gate;
    return [200, service.answer(translations, call)];
  }

  /** Applies `limit()` over a sliding window. A refused request uses none of the allowance. */
  function overLimit({ texts }) {
    if (!limits) return undefined;
    const { characters = Infinity, requests = Infinity, windowMs = 60_000 } = limits;
    const recent = [
      ...accepted.filter(({ at }) => at > Date.now() - windowMs),
      { at: Date.now(), size: texts.join('').length },
    ];
    const isTooMany = recent.length > requests;
    if (!isTooMany && recent.reduce((sum, { size }) => sum + size, 0) <= characters) {
      accepted = recent;
      return undefined;
    }
    const refusal = {
      isTooMany,
      isAlone: recent.at(-1).size > characters,
      waitMs: recent[0].at + windowMs - Date.now(),
    };
    return service.rateLimit?.(refusal) ?? [429, service.error(429, 'Too many requests')];
  }

  await once(server.listen(0, '127.0.0.1'), 'listening');
  const endpoint = `http://127.0.0.1:${server.address().port}`;

  const standIn = {
    endpoint,
    apiKey: API_KEY,
    type: service.type,
    providerConfig: { ...service.config, endpoint },
    refusals: service.refusals,
    /** Each text of each accepted request, as it arrived. Held requests count as accepted. */
    sent: [],
    /** Each accepted request: `{texts, from, to, url, headers, body}`. */
    calls: [],
    /** How many requests were accepted. */
    requests: 0,
    /** How many arrived, refused ones included. */
    attempts: 0,
    /** How many lost their connection before the reply. */
    abandoned: 0,

    /** The body for `POST /descriptors`. */
    descriptor: (key, configuration = {}) => ({
      key,
      title: key,
      type: service.type,
      configuration: { enabled: true, providerConfig: { ...standIn.providerConfig }, ...configuration },
    }),

    /** Answers with `status`, for `times` requests or until `recover()`. Status 0 drops the connection. */
    fail(status, { retryAfter, times = Infinity, message = 'Made to fail', body, headers } = {}) {
      const wait = retryAfter === undefined ? {} : { 'retry-after': String(retryAfter) };
      fault = { status, times, headers: { ...wait, ...headers }, body: body ?? service.error(status, message) };
    },

    /** Accepts only so many `characters` or `requests` in `windowMs`, by default a minute. */
    limit(allowed) {
      limits = allowed;
      accepted = [];
    },

    recover() {
      fault = undefined;
    },

    /** Keeps replies back until `release()`, which it also returns. */
    hold() {
      gate ??= new Promise((resolve) => {
        openGate = resolve;
      });
      return standIn.release;
    },

    release() {
      gate = undefined;
      openGate();
    },

    /** Answers `text`, as it is sent, with `reply`: a string, or a function of the target language. */
    replace(text, reply) {
      replacements.set(text, reply);
    },

    /** Forgets what was sent, and ends every fault, hold and replacement. */
    reset() {
      Object.assign(standIn, { sent: [], calls: [], requests: 0, attempts: 0, abandoned: 0 });
      replacements.clear();
      standIn.limit(undefined);
      standIn.recover();
      standIn.release();
    },

    async stop() {
      const closed = once(server.close(), 'close');
      server.closeAllConnections();
      await closed;
    },
  };
  return standIn;
}

function parse(raw) {
  try {
    return JSON.parse(raw);
  } catch {
    return {};
  }
}
