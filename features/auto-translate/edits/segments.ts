/** The routes that list the segments of a translation, and change one. */
import {
  checker,
  DragomanError,
  type FeatureRequest,
  type FeatureRoute,
  formatPath,
  listOf,
  listSchema,
  stableId,
  valueAt,
  yieldToRequests,
} from 'dragoman-cms/feature';
import { type SegmentRow, segmentWarnings, translationServices } from 'dragoman-cms/translation';
import { type SegmentRefusal, writeSegments } from '../merge/actions.ts';
import { identityOf } from '../merge/align.ts';
import type { MergeResult } from '../merge/merge.ts';
import { type ListedSegment, segmentsOf, type TranslatedText, textsOf, withField } from '../merge/texts.ts';
import { isFollowing, isSent, type Languages, languagesOf } from '../plan.ts';
import { preview, readTranslation, visitFields } from '../reconcile/stored.ts';
import { STRING } from '../schemas.ts';
import { stateName } from '../status/field-rows.ts';
import { addressedTranslation, changeTranslation, TRANSLATION_QUERY } from './addressed.ts';

const SEGMENT_BODY = {
  type: 'object',
  properties: { target: { ...STRING, description: "The translation, with each of its source's numbered tokens" } },
  required: ['target'],
};
const SEGMENT = {
  type: 'object',
  properties: {
    id: STRING,
    path: STRING,
    source: STRING,
    target: STRING,
    writtenBy: { enum: ['machine', 'person'] },
    state: { enum: ['current', 'pending', 'stale', 'failed'] },
    warnings: { type: 'array' },
    previous: { type: 'object', properties: { source: STRING, target: STRING } },
  },
};
const checkBody = checker<{ target: string }>('The segment', SEGMENT_BODY);

const REFUSALS: Record<SegmentRefusal, [code: 'conflict' | 'invalid', message: string]> = {
  gone: ['conflict', 'The source no longer has this sentence; list the segments again'],
  locked: ['conflict', 'This sentence is joined to another in a locked field; write the whole field, or unlock it'],
  tokens: [
    'invalid',
    'The translation must have some text, and each token of the source once, properly nested, and no other',
  ],
  format: [
    'invalid',
    "The translation would break the field's format: a token is empty or misplaced, or a placeholder has changed",
  ],
};

/** `count` is the number of segments in the text. */
type FoundSegment = { id: string; text: TranslatedText; segment: ListedSegment; count: number };

/**
 * The segments of a merged translation, in reading order. An id names the field by its keys and by the ids of the items
 * around it, never by an index, so that it outlasts a move. With `wanted`, only fields that may have that id are read.
 */
async function* segmentsIn(
  { base, fields }: MergeResult,
  languages: Languages,
  wanted?: string,
): AsyncGenerator<FoundSegment> {
  const seen = new Map<string, number>();
  for (const text of textsOf(fields, languages)) {
    const steps = text.sourcePath.map((step, depth, path) =>
      typeof step === 'string' ? step : [identityOf(valueAt(base, path.slice(0, depth + 1)) ?? null) ?? ''],
    );
    const prefix = `${stableId(steps).slice(0, 8)}-`;
    if (wanted && !wanted.startsWith(prefix)) continue;
    await yieldToRequests();
    const segments = await segmentsOf(text);
    for (const segment of segments) {
      // Items without an id may share a sentence.
      const repeats = seen.get(prefix + segment.id) ?? 0;
      seen.set(prefix + segment.id, repeats + 1);
      yield { id: prefix + segment.id + (repeats ? `_${repeats}` : ''), text, segment, count: segments.length };
    }
  }
}

async function listRows(request: FeatureRequest, wanted?: string): Promise<SegmentRow[]> {
  const { branch } = request;
  const { plan, progress } = await addressedTranslation(request, branch);
  const merged = isFollowing(plan, progress)
    ? await preview(branch, plan, progress)
    : visitFields(plan, await readTranslation(branch, plan, progress));
  const languages = languagesOf(plan, progress.locale);
  const glossary = await translationServices(request).glossary();
  const rows: SegmentRow[] = [];
  for await (const { id, text, segment, count } of segmentsIn(merged, languages, wanted)) {
    const { source, target, writtenBy, editor, previous } = segment;
    const maxLength = count === 1 ? text.field.maxLength : undefined;
    // A sentence that lacks its translation shares the fate of its field.
    const lacking =
      progress.state === 'failed' && progress.fault ? 'failed' : stateName(text.state, isSent(plan, progress));
    rows.push({
      id,
      path: formatPath(text.path),
      source,
      target,
      writtenBy,
      editor,
      state: segment.state === 'pending' ? lacking : segment.state,
      locked: text.isLocked,
      approved: segment.isApproved,
      omitted: segment.isOmitted,
      warnings: target === undefined ? [] : segmentWarnings({ source, target, ...languages, maxLength }, glossary),
      previous,
    });
  }
  return rows;
}

async function putSegment(request: FeatureRequest): Promise<SegmentRow | undefined> {
  const [id, { target: wording }] = [request.param('segment'), checkBody(request.body)];
  await changeTranslation(request, undefined, (plan, target) => ({
    async change(stored, merge) {
      const merged = isFollowing(plan, target) ? merge(stored) : visitFields(plan, stored);
      for await (const found of segmentsIn(merged, languagesOf(plan, target.locale), id)) {
        if (found.id !== id) continue;
        const author = { editor: request.actor.name, locks: plan.config?.keepEdits };
        const written = await writeSegments(found.text, [{ id: found.segment.id, target: wording }], author);
        for (const refusal of written.refused.values()) throw new DragomanError(...REFUSALS[refusal]);
        const edited = new Set([written.state]);
        return { ...withField(merged, found.text.path, written), edited, replaced: merged.replaced };
      }
      throw new DragomanError(...REFUSALS.gone);
    },
  }));
  return (await listRows(request, id)).find((row) => row.id === id);
}

export const segmentRoutes: FeatureRoute[] = [
  {
    method: 'GET',
    path: '/nodes/:node/i18n/segments',
    role: 'translator',
    summary: 'Each sentence of a master beside its translation',
    query: TRANSLATION_QUERY,
    reply: listSchema(SEGMENT),
    handle: async (request) => listOf(await listRows(request)),
  },
  {
    method: 'PUT',
    path: '/nodes/:node/i18n/segments/:segment',
    role: 'translator',
    summary: 'Change the translation of one sentence',
    query: TRANSLATION_QUERY,
    body: SEGMENT_BODY,
    reply: SEGMENT,
    handle: async (request) => (await putSegment(request)) ?? {},
  },
];
