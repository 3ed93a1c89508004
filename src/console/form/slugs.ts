import type { JsonObject, JsonValue } from '../../shared/json.ts';
import { slugWords } from '../../shared/slug.ts';
import { objectAt } from '../lib/json.ts';

export function slugOf(title: JsonValue | undefined): string {
  return typeof title === 'string' ? slugWords(title, '').join('-') : '';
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
