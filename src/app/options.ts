import type { Limits } from '../base/limits.ts';
import type { Logger } from '../base/log.ts';
import type { ProviderType } from '../translate/providers/provider.ts';

export const SERVER_ROLES = ['all', 'api', 'worker'] as const;

export interface DragomanOptions {
  /** The folder for the embedded store, the first credentials and the secret key. Default `./data`. */
  data?: string;
  /** A PostgreSQL URL. With it, content is stored there and not in the embedded store. */
  postgres?: string;
  /** A MongoDB connection string. With it, content is stored there and not in the embedded store. */
  mongodb?: string;
  /** A folder of your own features, one subfolder each. */
  features?: string;
  /** Adds sample content, on the first start only. */
  sample?: boolean;
  /** An API token with the admin role. */
  adminToken?: string;
  /** The key that encrypts services' secrets. Without it, one is generated and kept in the data folder. */
  secretKey?: string;
  /** Replaces a lost key: this server's key becomes the one that all servers of the database must have. */
  newSecretKey?: boolean;
  /** `api` runs no jobs, and `worker` answers only `/health` and `/metrics`. Default `all`. */
  role?: (typeof SERVER_ROLES)[number];
  /** Prunes what was replaced, deleted or finished more than this many days ago. By default everything is kept. */
  retentionDays?: number;
  /** Origins whose pages may call the API, or `*`. */
  corsOrigins?: string[];
  /**
   * The number of reverse proxies in front, or their addresses and subnets. Without it, `X-Forwarded-For` is ignored.
   */
  trustProxy?: number | string[];
  /** Translation providers of your own, by the `type` that descriptors name. */
  providers?: Record<string, ProviderType>;
  limits?: Partial<Limits>;
  /** A pino-compatible logger. By default, warnings and errors go to standard error as JSON lines. */
  log?: Logger;
}
