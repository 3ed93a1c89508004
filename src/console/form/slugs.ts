import slugify from '@sindresorhus/slugify';
import type { JsonObject, JsonValue } from '../../shared/json.ts';
import { objectAt } from '../lib/json.ts';

/** Latin letters lose their accents, and other scripts stay as they are. */
export function slugOf(title: JsonValue | undefined): string {
  const words =
    typeof title === 'string'
      ? title
          .toLowerCase()
          .replace(/['’]/g, '')
          .match(/[\p{L}\p{M}\p{N}]+/gu)
      : [];
  return (words ?? [])
    .map((word) => word.replace(/[\p{Script=Latin}][\p{Script=Latin}\p{M}]*/gu, (run) => slugify(run)))
    .join('-');
}

/** Whether the console makes this property's slug. One for each locale is made by the server, with `f:routable`. */
export function isOwnSlug(schema: JsonObject): boolean {
  return schema.format === 'slug' && !schema.perLocale;
}

/** A new node after an edit, with each slug following the title unless it was changed by hand. */
export function withSlugs(schema: JsonObject, before: JsonObject, after: JsonObject): JsonObject {
  if (before.title === after.title) return after;
  const properties = objectAt(schema, 'properties');
  const next = { ...after };
  for (const key of Object.keys(properties)) {
    if (!isOwnSlug(objectAt(properties, key)) || (after[key] ?? '') !== slugOf(before.title)) continue;
    next[key] = slugOf(after.title);
    if (!next[key]) delete next[key];
  }
  return next;
}
