import { type Branch, type Changes, canonicalLocale, DragomanError, type FeatureRequest } from 'dragoman-cms/feature';
import { targetOf } from 'dragoman-cms/features/translation';
import { requireTranslator } from 'dragoman-cms/translation';
import { AUTO_TRANSLATE, type TranslationTarget } from '../config.ts';
import { enqueueTranslation } from '../jobs/translate-master.ts';
import { planFor, type TranslationPlan } from '../plan.ts';
import { type ReconcileInput, reconcile } from '../reconcile/reconcile.ts';
import { findProgress, type Progress } from '../records.ts';
import { STRING } from '../schemas.ts';

type AddressedTranslation = {
  plan: TranslationPlan;
  target: TranslationTarget;
  progress: Progress & { translationId: string };
};

export const TRANSLATION_QUERY = {
  locale: { ...STRING, description: 'Needed when the node is the master' },
  edition: STRING,
};

/**
 * Finds the translation that a request addresses, either directly or as a master plus a `locale`, which the body may
 * give too. Throws `not-found` if it does not exist yet.
 */
export async function addressedTranslation(
  { branch, param, query }: FeatureRequest,
  source: Branch | Changes,
  locale?: string,
): Promise<AddressedTranslation> {
  const node = await source.get(param('node'));
  const own = targetOf(node);
  const plan = await planFor(source, own ? await source.get(own.master) : node);
  const target = own ?? {
    master: node._doc,
    edition: query.edition ?? plan.edition,
    locale: canonicalLocale(locale ?? param('locale')),
  };
  const progress = await findProgress(branch, target);
  if (!progress?.translationId)
    throw new DragomanError('not-found', `Node ${node._doc} has no ${target.locale} translation`);
  return { plan, target, progress: { ...progress, translationId: progress.translationId } };
}

/** Commits a translator's change to the addressed translation, and enqueues the job if that leaves the machine work. */
export function changeTranslation(
  request: FeatureRequest,
  locale: string | undefined,
  inputFor: (plan: TranslationPlan, target: TranslationTarget) => ReconcileInput,
): Promise<void> {
  return request.branch.write(async (changes) => {
    const { plan, target, progress } = await addressedTranslation(request, changes, locale);
    requireTranslator(request.actor, target.locale);
    // Array items may have moved since the caller read them, and a path would then name another item.
    if (request.changeset && request.changeset !== (await changes.get(progress.translationId))._system.changeset)
      throw new DragomanError('conflict', 'The translation has changed; read it again');
    const { tasks } = await reconcile(changes.as(AUTO_TRANSLATE), plan, target, inputFor(plan, target));
    if (tasks.length > 0) enqueueTranslation(changes, target.master);
  });
}
