import {
  type Branch,
  type Caller,
  type ContentNode,
  defineInterceptor,
  type JsonObject,
  valueAt,
} from 'dragoman-cms/feature';
import { mayHaveReferences, pointAt, referencesOf } from './references.ts';

/** Whether the request asks for a locale, and has not asked for references as they are stored. */
function wantsLocalized({ params, headers }: Caller): boolean {
  if (params?.relators === 'stored') return false;
  return params?.locale ? params.locale !== 'default' : /[a-z]{2}/i.test(String(headers?.['accept-language'] ?? ''));
}

/**
 * Returns the nodes with each reference pointing at what a read of its target would return, which may be a translation.
 * The given nodes are not modified.
 */
async function localized(branch: Branch, nodes: ContentNode[]): Promise<ContentNode[]> {
  const dictionary = await branch.dictionary();
  const references = await Promise.all(nodes.map((node) => referencesOf(branch, dictionary, node)));
  const ids = new Set(references.flat().map(({ value }) => String(value.id)));
  const answers = await branch.askedWith({ relators: 'stored' }).readMany([...ids]);
  return nodes.map((node, at) => {
    let copy: ContentNode | undefined;
    for (const { path, value } of references[at] ?? []) {
      const answer = answers.get(String(value.id));
      if (!answer || answer._doc === value.id) continue;
      copy ??= structuredClone(node);
      pointAt(valueAt(copy, path) as JsonObject, branch, answer);
    }
    return copy ?? node;
  });
}

export const localizeRead = defineInterceptor({
  on: ['read'],
  outermost: true,
  when: ({ caller, dictionary, node }) => mayHaveReferences(dictionary, node) && wantsLocalized(caller),
  async run(context, next) {
    await next();
    const [node = context.node] = await localized(context.branch, [context.node]);
    context.node = node;
  },
});

export const localizeRows = defineInterceptor({
  on: ['query'],
  outermost: true,
  when: ({ caller, page }) => page.limit > 0 && wantsLocalized(caller),
  async run(context, next) {
    await next();
    context.rows = await localized(context.branch, context.rows);
  },
});
