/** `dragoman-cms/client`: reads the delivery API from a server or a browser. It needs only `fetch`. */
import type { Attachment, Declared, ExpandPath, FieldOf, Row, Selected, Untyped } from './rows.ts';

export type { Attachment, Reference, Row } from './rows.ts';

export interface ClientOptions {
  /** The server, with the path that it is mounted under. In a browser it may be relative. */
  url: string;
  /** By default, `default`. */
  repository?: string;
  /** An API token, for a project that is not public. Keep it out of browsers. */
  token?: string;
  /** A preview token, with which every call shows drafts. */
  preview?: string;
  /** The locale of calls that name none. */
  locale?: string;
  /** Makes the requests in place of the global `fetch`: to add a time limit, say, or a framework's cache options. */
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
}

type ReadOptions<Type, Expand extends string, Field extends string> = {
  locale?: string;
  /** Leaves out what is not in the locale's language. */
  fallback?: 'none';
  /** The references to replace with their rows, such as `related.author`. */
  expand?: readonly (Expand extends unknown ? ExpandPath<Type, Expand> : never)[];
  /** The top-level keys to give. By default, all. */
  fields?: readonly Field[];
  signal?: AbortSignal;
};

type ListOptions<Name> = {
  /** A type, with its subtypes. */
  type?: Name;
  /** A MongoDB query. */
  filter?: Record<string, unknown>;
  search?: string;
  /** Such as `-date,title`. */
  sort?: string;
  skip?: number;
  limit?: number;
};

type Result<Type, Expand extends string, Field extends string> = Selected<Row<Type, Expand>, Field, Expand>;
type List<Item> = { rows: Item[]; size: number; total_rows: number; offset: number };
type ImageOptions = { width?: number; format?: 'jpeg' | 'png' | 'webp' | 'avif' };

/** `Types` is the `ContentTypes` that `dragoman types` writes. Without it, every property is `unknown`. */
export interface Client<Types = Record<string, Untyped>> {
  /** One page of rows. */
  list<
    Name extends keyof Types & string = keyof Types & string,
    Expand extends string = never,
    Field extends FieldOf<Declared<Types[Name]>> = never,
  >(
    options?: ListOptions<Name> & ReadOptions<Types[Name], Expand, Field>,
  ): Promise<List<Result<Types[Name], Expand, Field>>>;
  /** The row of an id or a QName; undefined if there is none that the caller may get. Check its `_type` to narrow it. */
  get<Expand extends string = never, Field extends FieldOf<Declared<Types[keyof Types]>> = never>(
    id: string,
    options?: ReadOptions<Types[keyof Types], Expand, Field>,
  ): Promise<Result<Types[keyof Types], Expand, Field> | undefined>;
  /** The `row` at a path, in that path's locale; or the path that it has moved to; or neither. */
  resolve<Expand extends string = never, Field extends FieldOf<Declared<Types[keyof Types]>> = never>(
    path: string,
    options?: ReadOptions<Types[keyof Types], Expand, Field>,
  ): Promise<{ row?: Result<Types[keyof Types], Expand, Field>; redirect?: string }>;
  /** The XML of the sitemap, or of a page that its index lists; undefined if there is no such page. */
  sitemap(options?: { page?: number; signal?: AbortSignal }): Promise<string | undefined>;
  /** The address of a row's file, or of an image in another size or format. It never holds the API token. */
  fileUrl(attachment: Pick<Attachment, 'url'>, options?: ImageOptions): string;
}

/** A refusal, or an answer that is not the delivery API's, whose `code` is `unavailable`. */
export class DeliveryError extends Error {
  override readonly name = 'DeliveryError';
  readonly status: number;
  readonly code: string;

  constructor(status: number, code: string, message: string) {
    super(message);
    this.status = status;
    this.code = code;
  }
}

type CallOptions = Record<string, unknown> & { signal?: AbortSignal };

export function createClient<Types = Record<string, Untyped>>(options: ClientOptions): Client<Types> {
  const { url, repository = 'default', token, preview, locale } = options;
  if (typeof url !== 'string') throw new TypeError('createClient needs the "url" of a Dragoman server');
  const base = `${url.replace(/\/+$/, '')}/delivery/${encodeURIComponent(repository)}`;

  async function request(path: string, { signal, ...parameters }: CallOptions): Promise<Response> {
    const address = withQuery(base + path, { ...parameters, locale: parameters.locale ?? locale, preview });
    const headers: Record<string, string> = token ? { authorization: `Bearer ${token}` } : {};
    const reply = await (options.fetch ?? fetch)(address, { headers, signal });
    if (reply.ok) return reply;
    const { code, message } = await jsonOf(reply);
    throw typeof code === 'string' ? new DeliveryError(reply.status, code, String(message)) : notTheApi(reply);
  }

  const read = (path: string, parameters: CallOptions = {}): Promise<Record<string, unknown>> =>
    request(path, parameters).then(jsonOf);

  // The replies' shapes follow from the arguments in a way that only the interface can state.
  return {
    list: (parameters?: CallOptions) => read('/nodes', parameters),
    // In a URL these ids would name another route.
    get: async (id: string, parameters?: CallOptions) =>
      ['', '.', '..'].includes(id)
        ? undefined
        : read(`/nodes/${encodeURIComponent(id)}`, parameters).catch(unlessMissing),
    async resolve(path: string, parameters?: CallOptions) {
      const reply = await read('/resolve', { ...parameters, path }).catch(unlessMissing);
      // A row may have a property named `redirect`.
      return reply?._doc ? { row: reply } : (reply ?? {});
    },
    sitemap: (parameters: CallOptions = {}) =>
      request('/sitemap.xml', parameters).then((reply) => reply.text(), unlessMissing),
    fileUrl(attachment: Pick<Attachment, 'url'>, image: ImageOptions = {}) {
      // The server cannot know of a path that a proxy strips, so only the end of its URL is used.
      const [path = '', query] = attachment.url.slice(attachment.url.lastIndexOf('/nodes/')).split('?');
      return withQuery(base + path, { ...Object.fromEntries(new URLSearchParams(query)), preview, ...image });
    },
  } as unknown as Client<Types>;
}

/** Sorts the parameters, so that equal calls have one URL and share a cache's entry. */
function withQuery(address: string, parameters: Record<string, unknown>): string {
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(parameters)) {
    const text = name === 'filter' && value ? JSON.stringify(value, refuseLossyValues) : String(value ?? '');
    if (text !== '') query.set(name, text);
  }
  query.sort();
  return `${address}?${query}`.replace(/\?$/, '');
}

/** JSON would drop an undefined condition, so that every row matches, and would make `{}` of a RegExp. */
function refuseLossyValues(key: string, value: unknown): unknown {
  if (value === undefined) throw new TypeError(`The filter's "${key}" is undefined`);
  if (value instanceof RegExp) throw new TypeError(`The filter's "${key}" is a RegExp; write {"$regex": "…"}`);
  return value;
}

async function jsonOf(reply: Response): Promise<Record<string, unknown>> {
  const text = await reply.text();
  try {
    return { ...JSON.parse(text) };
  } catch {
    throw notTheApi(reply);
  }
}

function notTheApi({ status }: Response): DeliveryError {
  return new DeliveryError(status, 'unavailable', `The answer (${status}) is not the delivery API's; check the "url"`);
}

function unlessMissing(error: unknown): undefined {
  if (!(error instanceof DeliveryError && error.code === 'not-found')) throw error;
}
