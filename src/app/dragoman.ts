import type { Middleware } from '../http/listen.ts';
import type { ContentNode } from '../repository/node.ts';
import type { Project } from '../repository/projects.ts';
import type { Descriptor } from '../services/descriptors/descriptor.ts';
import type { JsonObject } from '../shared/json.ts';
import type { List, Page } from '../store/list.ts';

/** A running server. Its methods take and return the same JSON as the REST routes, and throw `DragomanError`. */
export interface Dragoman {
  /** The REST API, for `app.use('/cms', handler)` in Express. */
  readonly handler: Middleware;
  readonly nodes: Nodes;
  readonly projects: {
    read(id: string): Promise<Project>;
    update(id: string, project: JsonObject): Promise<Project>;
  };
  /** A descriptor configures one translation service: its provider, credentials and options. */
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
  /**
   * Shuts down, giving open requests and running jobs 5 seconds to end. An unfinished job resumes at the next start.
   */
  close(): Promise<void>;
}

type CallOptions = {
  /** The id of the repository. By default, `default`. */
  repository?: string;
};
export type ReadOptions = CallOptions & { locale?: string };
export type WriteOptions = CallOptions & {
  /** Waits for the jobs that the write enqueued, such as its translation, like `?wait=true`. */
  wait?: boolean;
};

/** The node routes as functions, with an admin's rights. `id` is a `_doc` or a QName. */
export interface Nodes {
  create(node: JsonObject, options?: WriteOptions): Promise<ContentNode>;
  read(id: string, options?: ReadOptions): Promise<ContentNode>;
  query(query: JsonObject, options?: ReadOptions & Partial<Page>): Promise<List<ContentNode>>;
  update(id: string, node: JsonObject, options?: WriteOptions): Promise<ContentNode>;
  patch(id: string, patch: JsonObject[], options?: WriteOptions): Promise<ContentNode>;
  touch(id: string, options?: WriteOptions & { fresh?: boolean }): Promise<ContentNode>;
  delete(id: string, options?: WriteOptions): Promise<void>;
}
