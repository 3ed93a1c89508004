/** A translation service on loopback that speaks Google's API and OpenAI's, and takes 100 ms + 0.05 ms a character. */
import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';

/** Its "translation": capitals, outside tags and entities. */
export function shout(value) {
  if (typeof value === 'string')
    return value.replace(/(<[^<>]*>|&#?\w+;)|[a-z]+/g, (part, kept) => kept ?? part.toUpperCase());
  if (Array.isArray(value)) return value.map(shout);
  return value && typeof value === 'object'
    ? Object.fromEntries(Object.entries(value).map(([key, it]) => [key, shout(it)]))
    : value;
}

function answerGoogle({ q }) {
  const texts = [q].flat();
  const reply = { data: { translations: texts.map((text) => ({ translatedText: shout(text) })) } };
  return { reply, charactersIn: texts.join('').length, charactersOut: texts.join('').length };
}

/** Dragoman sends numbered segments, and the peer the document itself. */
function answerChat({ messages }) {
  const asked = JSON.parse(messages.at(-1).content);
  const content = JSON.stringify(
    asked.segments ? { translations: asked.segments.map(({ id, text }) => ({ id, text: shout(text) })) } : shout(asked),
  );
  const reply = { choices: [{ index: 0, finish_reason: 'stop', message: { role: 'assistant', content } }] };
  return {
    reply,
    charactersIn: messages.map((message) => message.content).join('').length,
    charactersOut: content.length,
  };
}

/** The result's `isInstant` may be changed while the service runs. */
export async function startService({ isInstant = false, fails = () => false } = {}) {
  let counts;
  const takeCounts = () => {
    const taken = counts;
    counts = { requests: 0, charactersIn: 0, charactersOut: 0, slowestMs: 0 };
    return taken;
  };
  takeCounts();
  const server = createServer(async (request, response) => {
    const body = await json(request).catch(() => undefined);
    if (!body || fails()) return response.writeHead(503).end();
    const { reply, charactersIn, charactersOut } = body.messages ? answerChat(body) : answerGoogle(body);
    counts.requests++;
    counts.charactersIn += charactersIn;
    counts.charactersOut += charactersOut;
    const delayMs = service.isInstant ? 0 : 100 + 0.05 * charactersOut;
    counts.slowestMs = Math.max(counts.slowestMs, delayMs);
    if (delayMs > 0) await sleep(delayMs);
    response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify(reply));
  });
  server.keepAliveTimeout = 60_000;
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  const endpoint = `http://127.0.0.1:${server.address().port}`;
  const configs = { google: {}, llm: { provider: 'openai-compatible', model: 'bench' } };
  const descriptor = (type) => ({
    key: 'mt',
    type,
    providerConfig: { apiKey: 'bench-key', endpoint, ...configs[type] },
  });
  const service = { endpoint, descriptor, takeCounts, isInstant };
  return service;
}
