import { useMemo } from 'preact/hooks';
import type { JsonObject } from '../../shared/json.ts';
import { type Draft, useDraft } from '../draft/use-draft.ts';
import { objectAt } from '../lib/json.ts';

function withOrder(definition: JsonObject): JsonObject {
  return { ...definition, _order: Object.keys(objectAt(definition, 'properties')) };
}

function inOrder({ _order, ...definition }: JsonObject): JsonObject {
  const fields = Object.entries(objectAt(definition, 'properties'));
  if (!Array.isArray(_order) || fields.length === 0) return definition;
  const place = (key: string): number => (_order.includes(key) ? _order.indexOf(key) : _order.length);
  return { ...definition, properties: Object.fromEntries(fields.sort(([a], [b]) => place(a) - place(b))) };
}

/**
 * The draft of a definition. The order of its properties is that of the form, but drafts compare and merge objects
 * whatever the order of their keys. So the stored draft also has that order as a list, which callers never see.
 */
export function useDefinitionDraft(name: string, stored: JsonObject): Draft {
  const draft = useDraft(
    name,
    useMemo(() => withOrder(stored), [stored]),
  );
  return {
    ...draft,
    stored,
    value: useMemo(() => inOrder(draft.value), [draft.value]),
    set: (value, unparsed) => draft.set(withOrder(value), unparsed),
    saved: (sent) => draft.saved(withOrder(sent)),
  };
}
