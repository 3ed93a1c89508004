import { randomUUID } from 'node:crypto';
import {
  type Branch,
  type Caller,
  type ContentNode,
  defineInterceptor,
  type JsonObject,
  valueAt,
} from 'dragoman-cms/feature';
import { mayHaveReferences, pointAt, type Reference, referencesOf, removeReferences } from './references.ts';

/** Whether the request asks for a locale. */
function hasLocale({ params, headers }: Caller): boolean {
  return params?.locale ? params.locale !== 'default' : /[a-z]{2}/i.test(String(headers?.['accept-language'] ?? ''));
}

/**
 * An internal value of the `relators` parameter, under which reads return references exactly as stored. Targets are
 * read with it, so that localizing does not recurse. It is random, so that no request can send it.
 */
const AS_TARGET = `target-${randomUUID()}`;

/**
 * The same branch, whose reads leave references and attachments as stored. The result may name unpublished nodes, so
 * code that passes it on to readers must remove those references itself.
 */
export function withStoredReferences(branch: Branch): Branch {
  return branch.askedWith({ relators: AS_TARGET, attachments: 'own' });
}

/**
 * Returns the nodes with each reference pointing at what a read of its target would return, which may be a translation.
 * A reference to a draft is stored without a title: it gets one here, or is removed if the caller sees no drafts. The
 * given nodes are not modified.
 */
async function localized(branch: Branch, nodes: ContentNode[]): Promise<ContentNode[]> {
  const { relators } = branch.caller.params ?? {};
  if (relators === AS_TARGET) return nodes;
  const isLocalized = relators !== 'stored' && hasLocale(branch.caller);
  const hidesDrafts = await branch.hidesDrafts();
  if (relators === 'stored' && !hidesDrafts) return nodes;
  const dictionary = await branch.dictionary();
  const needsLookUp = ({ value }: Reference): boolean => isLocalized || hidesDrafts || value.qname === undefined;
  const references = await Promise.all(
    nodes.map(async (node) => (await referencesOf(branch, dictionary, node)).filter(needsLookUp)),
  );
  const ids = new Set(references.flat().map(({ value }) => String(value.id)));
  const targetBranch = withStoredReferences(isLocalized ? branch : branch.askedWith({ locale: 'default' }));
  const served = await targetBranch.readMany([...ids]);
  return nodes.map((node, at) => {
    let copy: ContentNode | undefined;
    const hidden: Reference[] = [];
    for (const reference of references[at] ?? []) {
      const { path, value } = reference;
      const target = served.get(String(value.id));
      const isStale = target && (target._doc !== value.id || !value.qname || target._system.published);
      if (target ? !isStale : !hidesDrafts) continue;
      copy ??= structuredClone(node);
      if (target) pointAt(valueAt(copy, path) as JsonObject, branch, target);
      else hidden.push(reference);
    }
    if (copy) removeReferences(copy, hidden);
    return copy ?? node;
  });
}

export const localizeRead = defineInterceptor({
  on: ['read'],
  outermost: true,
  when: ({ dictionary, node }) => mayHaveReferences(dictionary, node),
  async run(context, next) {
    await next();
    const [node = context.node] = await localized(context.branch, [context.node]);
    context.node = node;
  },
});

export const localizeRows = defineInterceptor({
  on: ['query'],
  outermost: true,
  when: ({ page }) => page.limit > 0,
  async run(context, next) {
    await next();
    context.rows = await localized(context.branch, context.rows);
  },
});
