/** Puts a reference back into its holder when its deleted target, and so its association, is restored. */
import {
  type Changes,
  type Collection,
  type ContentNode,
  canonicalJson,
  defineInterceptor,
  isObject,
  type JsonObject,
  stableId,
  valueAt,
} from 'dragoman-cms/feature';
import { RELATOR, type Reference, referencesOf, removeReferences } from './references.ts';

/** `item` is a hash of the array item that the reference was inside, if any, by which that item is recognized. */
type LostReference = { path: (string | number)[]; value: JsonObject; item?: string };

/** The references that a holder lost with one association, by branch and the association's `_doc`. */
export const LOST_REFERENCES: Collection<{ references: LostReference[] }> = { name: 'lost-references' };

/** For each transaction and holder, the references to put back and the associations that they belong to. */
const returning = new WeakMap<Changes['records'], Map<string, (LostReference & { association: string })[]>>();

/**
 * Saves the paths and values of references that are about to be removed from `holder`. `lost` is keyed by the `_doc` of
 * each association.
 */
export async function recordLost(changes: Changes, holder: ContentNode, lost: Map<string, Reference[]>): Promise<void> {
  const bare = await withoutReferences(changes, holder);
  for (const [association, references] of lost) {
    changes.records.put(LOST_REFERENCES, `${changes.branch.key}/${association}`, {
      references: references.map(({ path, value }) => ({ path: [...path], value, item: itemHash(bare, [...path]) })),
    });
  }
}

/** Each holder is updated once, just before the commit, however many references it gets back. */
export const returnReferences = defineInterceptor({
  on: ['create'],
  when: ({ node, features, isRestore }) => isRestore && node._is_association === true && RELATOR in features,
  async run({ node, changes }, next) {
    await next();
    const { records, branch } = changes;
    const id = `${branch.key}/${node._doc}`;
    const lost = await records.get(LOST_REFERENCES, id);
    if (!lost) return;
    records.delete(LOST_REFERENCES, id);
    const holder = String(node.source);
    const byHolder = returning.get(records) ?? new Map();
    const references = byHolder.get(holder) ?? [];
    references.push(...lost.references.map((reference) => ({ ...reference, association: node._doc })));
    returning.set(records, byHolder.set(holder, references));
    changes.beforeCommit(`${RELATOR} returns to ${holder}`, () => putBack(changes, holder, references));
  },
});

/**
 * Updates holder `id` with the references. One is skipped, and its association deleted, if its property has been filled
 * again or removed. All are if the result would not be valid.
 */
async function putBack(
  changes: Changes,
  id: string,
  references: (LostReference & { association: string })[],
): Promise<void> {
  const holder = structuredClone(await changes.get(id));
  const bare = await withoutReferences(changes, holder);
  const all = new Set(references.map(({ association }) => association));
  const unused = new Set(all);
  const lastIndex = ({ path }: LostReference): number => Number(path.at(-1)) || 0;
  for (const { path, value, item, association } of references.toSorted((a, b) => lastIndex(a) - lastIndex(b))) {
    const [parent, step] = [valueAt(holder, path.slice(0, -1)), path.at(-1) ?? ''];
    if (item !== itemHash(bare, path)) continue;
    if (Array.isArray(parent) && typeof step === 'number') parent.splice(step, 0, value);
    else if (isObject(parent) && valueAt(parent, [step]) === undefined) parent[step] = value;
    else continue;
    unused.delete(association);
  }
  const dictionary = await changes.dictionary();
  const fits = dictionary.contentProblems(holder, Object.keys(dictionary.featuresOf(holder))).length === 0;
  for (const association of fits ? unused : all) await changes.delete(association);
  if (fits && unused.size < all.size) await changes.update(id, holder);
}

async function withoutReferences(changes: Changes, node: ContentNode): Promise<JsonObject> {
  const bare = structuredClone(node);
  removeReferences(bare, await referencesOf(changes, await changes.dictionary(), bare));
  return bare;
}

/**
 * Identifies the array item that contains a path by its content. Items may have been reordered since the reference was
 * removed, so the index alone could lead to another item.
 */
function itemHash(node: JsonObject, path: LostReference['path']): string | undefined {
  const at = path.slice(0, -1).findLastIndex((step) => typeof step === 'number');
  return at < 0 ? undefined : stableId(canonicalJson(valueAt(node, path.slice(0, at + 1))));
}
