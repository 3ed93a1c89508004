/** The package's main entry point. Every name exported here is public API. */
export type { Dragoman } from './app/dragoman.ts';
export type { DragomanOptions } from './app/options.ts';
export { createDragoman } from './app.ts';
export { DragomanError } from './base/errors.ts';
export type { ContentNode } from './repository/node.ts';
export type { JsonObject, JsonValue } from './shared/json.ts';
export type { Batch, BatchReply, Provider, ProviderType } from './translate/providers/provider.ts';
export { ServiceError } from './translate/service-error.ts';
