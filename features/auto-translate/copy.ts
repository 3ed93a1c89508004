/** `POST N/copy`. It lives in this feature because a copy must take over each translation's hand edits and locks. */
import { isDeepStrictEqual as isSame } from 'node:util';
import {
  type Changes,
  type ContentNode,
  DragomanError,
  type FeatureRoute,
  type JsonObject,
} from 'dragoman-cms/feature';
import { targetOf } from 'dragoman-cms/features/translation';
import { AUTO_TRANSLATE, TRANSLATION } from './config.ts';
import { mergeDocument } from './merge/merge.ts';
import type { Translation } from './merge/types.ts';
import { isFollowing, planFor, type TranslationPlan } from './plan.ts';
import { mergeOptions, readTranslation, sharedContent, visitFields, withOwnContent } from './reconcile/stored.ts';
import { PROGRESS, progressId, progressOf, saveProgress } from './records.ts';

/** Copies a node with its attachments, and each translation with its hand edits and locks. Approvals are not copied. */
async function copyNode(changes: Changes, id: string): Promise<ContentNode> {
  const { branch, records } = changes;
  const original = await changes.get(id);
  if (targetOf(original)) throw new DragomanError('invalid', `Node ${original._doc} is a translation; copy its master`);
  if (original._is_association || original._type.startsWith('d:'))
    throw new DragomanError(
      'invalid',
      `Node ${original._doc} is a definition or an association, which cannot be copied`,
    );
  const plan = await planFor(changes, original);
  const content = sharedContent(plan, original);
  const master = await createLike(changes, plan, original, content);

  for (const found of await progressOf(branch, original._doc)) {
    const progress = await records.get(PROGRESS, progressId(branch, found));
    if (!progress?.translationId) continue;
    const node = await changes.get(progress.translationId);
    const stored = await readTranslation(branch, plan, progress, { node });
    // The copy of the master has no earlier versions, so a translation that is behind is first merged with this one.
    const merged = isFollowing(plan, progress)
      ? mergeDocument(stored, content, mergeOptions(plan, progress))
      : keptAsItIs(plan, stored, content);
    const _features = {
      ...node._features,
      [TRANSLATION]: { ...node._features[TRANSLATION], 'master-node-id': master._doc },
    };
    const translation = await createLike(
      changes.as(AUTO_TRANSLATE),
      plan,
      { ...node, _features },
      merged.content,
      master._doc,
    );
    const { edition, locale, type, demand, from, policy, state } = progress;
    await saveProgress(changes, {
      ...{ master: master._doc, edition, locale, branch: branch.key, type, demand, from, policy, state },
      translationId: translation._doc,
      seen: master._system.changeset,
      fields: merged.state,
      replaced: [],
      isApproved: false,
    });
  }
  return changes.get(master._doc);
}

/** A translation that does not follow its master keeps its values. Each notes the older source that it answers. */
function keptAsItIs(plan: TranslationPlan, stored: Translation, master: JsonObject): Translation {
  const { state } = visitFields(plan, stored, ({ base, value, state }) => ({
    value,
    state: isSame(stored.base, master) || state.status ? state : { ...state, status: { name: 'pending', base } },
  }));
  return { ...stored, state };
}

/**
 * Creates a node with `shared` properties, and with the `perLocale` ones, type, features and attachments of `original`.
 * A locale's own slug is left out, since it is an address that only one node can have.
 */
async function createLike(
  changes: Changes,
  plan: TranslationPlan,
  original: ContentNode,
  shared: JsonObject,
  beside?: string,
): Promise<ContentNode> {
  const { _type, _features, _attachments = {} } = original;
  const schema = (await changes.dictionary()).schemaOf(plan.master);
  const own = Object.entries(original).filter(
    ([key, value]) =>
      !schema
        .child(key, value ?? null)
        .keyword('format')
        .includes('slug'),
  );
  const content = withOwnContent(plan, shared, Object.fromEntries(own));
  let copy = await changes.create({ ...content, _type, _features }, { beside });
  for (const [name, attachment] of Object.entries(_attachments))
    copy = await changes.attach(copy._doc, name, attachment);
  return copy;
}

export const copyRoute: FeatureRoute = {
  method: 'POST',
  path: '/nodes/:node/copy',
  role: 'editor',
  summary: 'Copy a node with its attachments, translations, hand edits and locks',
  handle: ({ branch, param }) => branch.write((changes) => copyNode(changes, param('node'))),
};
