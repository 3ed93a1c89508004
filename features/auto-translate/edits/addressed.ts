import {
  type Changes,
  canonicalLocale,
  checker,
  DragomanError,
  type FeatureRequest,
  type JsonValue,
} from 'dragoman-cms/feature';
import { type Target, targetOf } from '../config.ts';
import { type Plan, planFor } from '../plan.ts';
import { PROGRESS, type Progress, progressId } from '../records.ts';
import { type FieldRow, fieldsOf, toRow } from '../status/field-rows.ts';

type Source = Pick<Changes, 'get' | 'dictionary'>;
type Addressed = { plan: Plan; target: Target; progress: Progress & { translationId: string } };

const TEXT = { type: 'string' };

export const TRANSLATION_QUERY = {
  locale: { ...TEXT, description: 'Needed when the node is the master' },
  edition: TEXT,
};
export const FIELD_BODY = {
  type: 'object',
  properties: {
    path: TEXT,
    locale: TEXT,
    source: { description: 'The source that the caller saw; 409 if it has changed' },
  },
};
export const checkBody = checker<{ path?: string; locale?: string; source?: JsonValue }>('The body', FIELD_BODY);

/** The node of the route is a translation, or a master with a `locale` beside it. */
export async function addressed(request: FeatureRequest, source: Source): Promise<Addressed> {
  const { branch, param, query, body } = request;
  const node = await source.get(param('node'));
  const own = targetOf(node);
  const plan = await planFor(branch, await source.dictionary(), own ? await source.get(own.master) : node);
  const target = own ?? {
    master: node._doc,
    edition: query.edition ?? plan.edition,
    locale: canonicalLocale(checkBody(body).locale ?? param('locale')),
  };
  const progress = (await branch.store.get(PROGRESS, progressId(branch, target)))?.data;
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
