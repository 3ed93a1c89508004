import {
  type Branch,
  type Changes,
  canonicalLocale,
  checker,
  DragomanError,
  type FeatureRequest,
  type JsonValue,
} from 'dragoman-cms/feature';
import { type Target, targetOf } from '../config.ts';
import { type Plan, planFor } from '../plan.ts';
import { fieldsOf } from '../reconcile/preview.ts';
import { findProgress, type Progress } from '../records.ts';
import { STRING } from '../schemas.ts';
import { type FieldRow, toRow } from '../status/field-rows.ts';

type Addressed = { plan: Plan; target: Target; progress: Progress & { translationId: string } };

export const TRANSLATION_QUERY = {
  locale: { ...STRING, description: 'Needed when the node is the master' },
  edition: STRING,
};
export const FIELD_BODY = {
  type: 'object',
  properties: {
    path: STRING,
    locale: STRING,
    source: { description: 'The source that the caller saw; 409 if it has changed' },
  },
};
export const checkBody = checker<{ path?: string; locale?: string; source?: JsonValue }>('The body', FIELD_BODY);

/**
 * Finds the translation that a request addresses, either directly or as a master plus a `locale`. Throws `not-found` if
 * it does not exist yet.
 */
export async function addressed(request: FeatureRequest, source: Branch | Changes): Promise<Addressed> {
  const { branch, param, query, body } = request;
  const node = await source.get(param('node'));
  const own = targetOf(node);
  const plan = await planFor(source, own ? await source.get(own.master) : node);
  const target = own ?? {
    master: node._doc,
    edition: query.edition ?? plan.edition,
    locale: canonicalLocale(checkBody(body).locale ?? param('locale')),
  };
  const progress = await findProgress(branch, target);
  if (!progress?.translationId)
    throw new DragomanError('not-found', `Node ${node._doc} has no ${target.locale} translation`);
  return { plan, target, progress: { ...progress, translationId: progress.translationId } };
}

export async function listFields(request: FeatureRequest): Promise<FieldRow[]> {
  const { branch } = request;
  const { plan, progress } = await addressed(request, branch);
  const fields = await fieldsOf(branch, plan, progress, {
    node: await branch.get(progress.translationId),
    notes: progress.notes,
  });
  return fields.map((field) => toRow(plan, field));
}
