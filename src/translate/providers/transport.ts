import type { Dispatcher, RequestInit } from 'undici';

const LOOPBACK = /^(?:localhost|127(?:\.\d+){3}|\[::1\])$/;
/** Turns off the five minutes that `fetch` allows by default, so that `timeoutMs` is the only time limit. */
const NO_TIME_LIMIT = { headersTimeout: 0, bodyTimeout: 0 };

type Libraries = [Pick<typeof import('undici'), 'fetch' | 'Agent' | 'ProxyAgent'>, typeof import('proxy-from-env')];

let libraries: Promise<Libraries> | undefined;

/** Connection pools by the address of their proxy. The empty address is a direct connection. */
const dispatchers = new Map<string, Dispatcher>();

/**
 * The `fetch` that carries the requests of an SDK to a translation service. It returns a redirect instead of following
 * it, which would send keys to another host.
 */
export const serviceFetch: typeof fetch = async (url, init) => {
  const [{ fetch: send }] = await loadLibraries();
  const target = new URL(url instanceof Request ? url.url : url);
  const options = { ...(init as RequestInit), redirect: 'manual', dispatcher: await dispatcherFor(target) } as const;
  // Node's own `fetch` is another version of undici, which need not accept this one's dispatchers.
  return (await send(target, options)) as unknown as Response;
};

function loadLibraries(): Promise<Libraries> {
  libraries ??= Promise.all([import('undici'), import('proxy-from-env')]);
  return libraries;
}

/** The connections that carry every request to this service. They obey `HTTPS_PROXY`, `HTTP_PROXY` and `NO_PROXY`. */
export async function dispatcherFor(url: URL): Promise<Dispatcher> {
  const [{ Agent, ProxyAgent }, { getProxyForUrl }] = await loadLibraries();
  // A proxy on another machine cannot reach a local server, such as Ollama.
  const isLocal = url.protocol === 'http:' && LOOPBACK.test(url.hostname);
  // For a proxy address without a scheme, the library adds the target's scheme, whereas other tools assume `http:`.
  // Such an address is recognized by not being the exact value of any variable.
  const found = isLocal ? '' : getProxyForUrl(url.href);
  const uri = !found || Object.values(process.env).includes(found) ? found : found.replace(/^https:/, 'http:');
  if (uri && !/^https?:$/.test(URL.parse(uri)?.protocol ?? '')) {
    // The address is left out of the message, because it may hold a password.
    throw new Error('the proxy in HTTPS_PROXY, HTTP_PROXY or ALL_PROXY is not an http or https address');
  }
  const dispatcher =
    dispatchers.get(uri) ??
    (uri ? new ProxyAgent({ ...NO_TIME_LIMIT, uri, proxyTunnel: false }) : new Agent(NO_TIME_LIMIT));
  dispatchers.set(uri, dispatcher);
  return dispatcher;
}
