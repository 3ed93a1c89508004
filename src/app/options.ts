import type { Limits } from '../base/limits.ts';
import type { Logger } from '../base/log.ts';
import type { ProviderType } from '../translate/providers/provider.ts';

export const SERVER_ROLES = ['all', 'api', 'worker'] as const;

export interface DragomanOptions {
  /** The folder for the embedded store, the first credentials and the secret key. Default `./data`. */
  data?: string;
  /** A MongoDB connection string, to keep everything there instead. */
  mongodb?: string;
  /** A folder of your own features, one subfolder each. */
  features?: string;
  /** Puts sample content into a store that has never been started. */
  sample?: boolean;
  /** An API token with the admin role. */
  adminToken?: string;
  /** Encrypts services' secrets. Without it, a key is made and kept in the data folder. */
  secretKey?: string;
  /** Makes this server's key the one that all servers of the database must have, after the old one was lost. */
  newSecretKey?: boolean;
  /** `api` runs no jobs, and `worker` answers only `/health` and `/metrics`. Default `all`. */
  role?: (typeof SERVER_ROLES)[number];
  /** Origins whose pages may call the API, or `*`. */
  corsOrigins?: string[];
  /** How many reverse proxies stand in front, or their addresses and subnets. Only then does `X-Forwarded-For` count. */
  trustProxy?: number | string[];
  /** Translation providers of your own, by the `type` that descriptors name. */
  providers?: Record<string, ProviderType>;
  limits?: Partial<Limits>;
  /** A pino logger, or the like. By default, warnings and errors as JSON lines on standard error. */
  log?: Logger;
}
