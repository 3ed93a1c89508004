import { DragomanError } from '../../base/errors.ts';

/** What a `--postgres` URL says. */
export type Settings = {
  /** A connection string for each host in the URL. */
  servers: string[];
  /** Connection strings that bypass a pooler, for `LISTEN`. Empty unless the URL has `listen`. */
  listenServers: string[];
  schema: string;
  poolSize: number;
};

/** Strict about the credentials: with a stray `@` or `/`, the driver would take part of a password for a host. */
const URL_SHAPE =
  /^(?<start>postgres(?:ql)?:\/\/(?:[^@/?#]*@)?)(?<hosts>[^@/?#]*)(?<database>\/[^@/?#]*)?(?:\?(?<search>[^@#]*))?$/i;
const HOST_SHAPE = /^(?:\[[\da-f:.]+\]|[\w.%-]*)(?::\d{1,5})?$/i;
/** An index build and a worker's claim each hold one connection while they use another. */
const MIN_POOL_SIZE = 4;

/** Throws `invalid` for a malformed URL. No error quotes the URL or its password. */
export function parseUrl(url: string): Settings {
  const { start, hosts = '', database = '', search } = URL_SHAPE.exec(url.trim())?.groups ?? {};
  const parameters = new URLSearchParams(search);
  const take = (name: string): string | undefined => {
    const text = parameters.get(name) ?? undefined;
    parameters.delete(name);
    return text;
  };
  const [schema = 'dragoman', poolSize = '10', listen] = ['schema', 'pool_size', 'listen'].map(take);
  const serversAt = (list: string): string[] =>
    list.split(',').map((host) => {
      if (start && HOST_SHAPE.test(host)) return `${start}${host}${database || '/'}?${parameters}`;
      return refuse(
        'is not valid. Its form is postgres://USER:PASSWORD@HOST:PORT/DATABASE, with any @, /, ? or # in the password percent-encoded',
      );
    });
  const servers = serversAt(hosts);
  if (!/^[a-z_][a-z0-9_]{0,62}$/.test(schema)) refuse('needs a "schema" of lower-case letters, digits and underscores');
  if (!/^\d{1,4}$/.test(poolSize) || Number(poolSize) < MIN_POOL_SIZE)
    refuse(`needs a "pool_size" of ${MIN_POOL_SIZE} or more`);
  return { servers, listenServers: listen ? serversAt(listen) : [], schema, poolSize: Number(poolSize) };
}

function refuse(reason: string): never {
  throw new DragomanError('invalid', `The PostgreSQL URL ${reason}`);
}
