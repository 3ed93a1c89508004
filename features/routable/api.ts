/** Helpers for other features, imported as `dragoman-cms/features/routable`. */
export { PATHS_CHANGED } from './claims.ts';
export { normalizePath } from './pattern.ts';
export { findPaths, listRoutes, type Routes, routesOf, stagedRoutesOf } from './records.ts';
