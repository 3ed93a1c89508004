import {
  type Changes,
  type Dictionary,
  DragomanError,
  defineInterceptor,
  formatPath,
  type JsonObject,
  type NodeDraft,
  type WriteContext,
} from 'dragoman-cms/feature';
import { COPIES_CHANGED, isPublishable } from 'dragoman-cms/features/publishable';
import { masterIdOf } from 'dragoman-cms/features/translation';
import {
  copyTargetKeys,
  linkKey,
  mayHaveReferences,
  pointAt,
  propertyPathOf,
  RELATOR,
  type Reference,
  referencesOf,
  targetOf,
} from './references.ts';

/**
 * Validates and fills in a node's references, and then updates its associations to match. A reference to a translation
 * is stored as one to its master. This runs outermost, so that when a client saves a localized read unchanged, no other
 * feature takes the localized references for edits.
 */
export const resolveReferences = defineInterceptor({
  on: ['create', 'update', 'touch'],
  outermost: true,
  when: ({ dictionary, node, before }) =>
    mayHaveReferences(dictionary, node) || (before !== undefined && mayHaveReferences(dictionary, before)),
  async run(context, next) {
    const { node, before, by, dictionary, changes } = context;
    // An undo brings the node's associations back itself, and the targets may follow later in its commit.
    if (context.isRestore && changes.isUndo) return next();
    const isTranslation = masterIdOf(node) !== undefined;
    // References that a feature writes into a translation are copies of the master's, and already complete.
    if (!(isTranslation && by)) await fillInReferences(context, isTranslation);
    await next();
    if (isTranslation) return;
    const references = await referencesOf(changes, dictionary, node);
    await syncAssociations(changes, node, references, before !== undefined);
  },
});

/** Hides the association of a reference from readers unless the published version of its holder has that reference. */
export const showPublishedAssociations = defineInterceptor({
  on: ['announce'],
  when: ({ event }) => event === COPIES_CHANGED,
  async run({ node, changes }, next) {
    await next();
    const dictionary = await changes.dictionary();
    const live = isPublishable(dictionary, node) ? await changes.findPublished(node._doc) : node;
    if (!live || !mayHaveReferences(dictionary, live)) return;
    const references = await referencesOf(changes, dictionary, live);
    const links = new Set(references.map((it) => linkKey(propertyPathOf(it), it.value.id)));
    for (const { _doc, _features, target } of await changes.associations(node._doc, ['source'])) {
      const mark = _features[RELATOR];
      if (mark) await changes.withhold(_doc, !links.has(linkKey(mark.propertyPath, target)));
    }
  },
});

/** Validates each reference and fills it in, in place. One that the node already had may keep a missing target. */
async function fillInReferences(
  { node, before, dictionary, changes }: WriteContext,
  isTranslation: boolean,
): Promise<void> {
  const earlier = before ? await referencesOf(changes, dictionary, before) : [];
  const known = new Map(earlier.map(({ value }) => [targetOf(value), value]));
  for (const reference of await referencesOf(changes, dictionary, node)) {
    const { value, nodeType } = reference;
    const id = targetOf(value) ?? refuse(reference, 'needs the "id" of a node');
    const named = await changes.find(id);
    if (!named && known.has(id)) continue;
    const target = await changes.get(
      masterIdOf(named ?? refuse(reference, `refers to "${id}", which is no node`)) ?? id,
    );
    if (
      nodeType &&
      nodeType !== 'n:node' &&
      !dictionary.lineage(target._type).some(({ _qname }) => _qname === nodeType)
    ) {
      refuse(reference, `must refer to a ${nodeType}, not a ${target._type}`);
    }
    checkAssociationType(dictionary, reference);
    // A translation gets the target's new title by way of its master. Updating it here would count as a hand edit.
    const kept = isTranslation && known.get(target._doc);
    if (kept) copyTargetKeys(value, kept);
    else await pointAtPublished(changes, value, target);
  }
}

/**
 * Fills a reference in from the published copy of its target. An unpublished target gives no title or QName, because
 * readers can read and search the node that holds the reference.
 */
async function pointAtPublished(changes: Changes, value: JsonObject, target: NodeDraft): Promise<void> {
  const live = isPublishable(await changes.dictionary(), target) ? await changes.findPublished(target._doc) : target;
  pointAt(value, changes.branch, live ?? target);
  if (!live) copyTargetKeys(value, { id: value.id, ref: value.ref, typeQName: value.typeQName });
}

function checkAssociationType(dictionary: Dictionary, reference: Reference): void {
  const lineage = dictionary.lineage(reference.associationType);
  if (lineage[0]?._type === 'd:association' && !lineage.some(({ managed }) => managed)) return;
  refuse(reference, `has a _relator whose associationType, ${reference.associationType}, cannot be used`);
}

/** Adds and deletes associations until there is exactly one for each distinct property, type and target. */
async function syncAssociations(
  changes: Changes,
  node: NodeDraft,
  references: Reference[],
  mayHaveAny: boolean,
): Promise<void> {
  const holder = node._doc;
  const missing = new Map(references.map((it) => [linkKey(propertyPathOf(it), it.associationType, it.value.id), it]));
  for (const { _doc, _type, _features, target } of mayHaveAny ? await changes.associations(holder, ['source']) : []) {
    const mark = _features[RELATOR];
    if (mark && !missing.delete(linkKey(mark.propertyPath, _type, target))) await changes.delete(_doc);
  }
  for (const reference of missing.values()) {
    const target = await changes.find(String(reference.value.id));
    const _features = { [RELATOR]: { propertyHolder: 'source', propertyPath: propertyPathOf(reference) } };
    if (!target) continue;
    const { _doc } = await changes.associate(holder, target._doc, { _type: reference.associationType, _features });
    if (isPublishable(await changes.dictionary(), node)) await changes.withhold(_doc, true);
  }
}

function refuse({ path }: Reference, message: string): never {
  const problem = { path: formatPath(path), code: 'relator', message };
  throw new DragomanError('invalid', `The node is not valid: ${problem.path} ${message}`, { details: [problem] });
}
