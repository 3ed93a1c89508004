import type { JsonObject } from '../base/json.ts';
import type { Middleware } from '../http/listen.ts';
import type { Project } from '../repository/projects.ts';
import type { Descriptor } from '../services/descriptors/descriptor.ts';
import type { Nodes } from './library.ts';

/** A running repository. Its functions take and give the same JSON as the REST routes, and throw `DragomanError`. */
export interface Dragoman {
  /** The REST API, for `app.use('/cms', handler)` in Express. */
  readonly handler: Middleware;
  readonly nodes: Nodes;
  readonly projects: {
    read(id: string): Promise<Project>;
    update(id: string, project: JsonObject): Promise<Project>;
  };
  readonly descriptors: {
    create(descriptor: JsonObject): Promise<Descriptor>;
    /** By key or `_doc`. */
    read(id: string): Promise<Descriptor>;
    update(id: string, descriptor: JsonObject): Promise<Descriptor>;
    delete(id: string): Promise<void>;
  };
  /** Serves the handler on a port of its own, by default 4400 on 127.0.0.1. Resolves to the base URL. */
  listen(address?: { host?: string; port?: number }): Promise<string>;
  /** A code that `POST /oauth/token` exchanges for an admin's tokens, once and within 15 minutes. */
  signInCode(): Promise<string>;
  /** Lets open requests and running jobs end. A job that takes too long resumes at the next start. */
  close(): Promise<void>;
}
