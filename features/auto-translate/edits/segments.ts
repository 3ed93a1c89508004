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
import { childState } from '../merge/state.ts';
import { segmentsOf, type TranslatedText, textsOf, withField } from '../merge/texts.ts';
import { isFollowing, isSent, type Languages, languagesOf, type TranslationPlan } from '../plan.ts';
import { previewMerge, readTranslation, visitFields } from '../reconcile/stored.ts';
import type { Progress } from '../records.ts';
import { STRING } from '../schemas.ts';
import { stateName } from '../status/field-rows.ts';
import { addressedTranslation, changeTranslation, TRANSLATION_QUERY } from './addressed.ts';

const PREFIX_LENGTH = 8;
/** Checking this many rows for warnings takes a few milliseconds. */
const ROWS_PER_STEP = 100;
const SEGMENT_BODY = {
  type: 'object',
  properties: {
    target: { ...STRING, description: "The translation, with each of its source's numbered tokens" },
    replaces: {
      type: 'string',
      description: 'The translation that the caller saw, or "" for none; 409 if a person has written another since',
    },
  },
  required: ['target'],
};
const SEGMENT = {
  type: 'object',
  properties: {
    id: STRING,
    path: STRING,
    paragraph: { type: 'integer' },
    block: { enum: ['heading', 'item', 'cell', 'attribute'] },
    source: STRING,
    tokens: { type: 'object' },
    target: STRING,
    writtenBy: { enum: ['machine', 'person'] },
    state: { enum: ['current', 'pending', 'stale', 'failed'] },
    reason: { enum: ['markup', 'parted'] },
    joins: { type: 'boolean' },
    joined: { type: 'boolean' },
    warnings: { type: 'array' },
    previous: { type: 'object', properties: { source: STRING, target: STRING } },
  },
};
const checkBody = checker<{ target: string; replaces?: string }>('The segment', SEGMENT_BODY);

/** A token's markup is cut to this length in replies. An `<img>` with a `data:` URL can be very long. */
const MAX_TOKEN_LENGTH = 200;

const REFUSALS: Record<SegmentRefusal, [code: 'conflict' | 'invalid', message: string]> = {
  gone: ['conflict', 'The source no longer has this sentence; list the segments again'],
  locked: ['conflict', 'This sentence is joined to another in a locked field; write the whole field, or unlock it'],
  tokens: [
    'invalid',
    'The translation must have some text, and each token of the source (or of the joined text that it replaces) once, properly nested, and no other',
  ],
  format: [
    'invalid',
    "The translation would break the field's format: a token is empty or misplaced, or a placeholder has changed",
  ],
};

/**
 * The texts of a merged translation, keyed by the prefix of their segments' ids. A prefix is made from the field's keys
 * and the ids or serials of the array items around it. It has no array index, so it stays the same when an item moves.
 */
function textsByPrefix({ base, fields, state }: MergeResult, languages: Languages): Map<string, TranslatedText> {
  const texts = new Map<string, TranslatedText>();
  for (const text of textsOf(fields, languages)) {
    let parent = state;
    const steps = text.path.map((step, depth) => {
      const { serials } = parent;
      parent = childState(parent, step);
      if (typeof step === 'string') return step;
      return [identityOf(valueAt(base, text.sourcePath.slice(0, depth + 1)) ?? null) ?? serials?.[step] ?? step];
    });
    let prefix = stableId(steps).slice(0, PREFIX_LENGTH);
    // Two items may have been given the same id.
    while (texts.has(prefix)) prefix = stableId([prefix]).slice(0, PREFIX_LENGTH);
    texts.set(prefix, text);
  }
  return texts;
}

async function listRows(request: FeatureRequest, wanted?: string): Promise<SegmentRow[]> {
  const { plan, progress } = await addressedTranslation(request, request.branch);
  return segmentRows(request, plan, progress, wanted);
}

/** The segments of a translation as the API gives them. With `wanted`, only the one with that id. */
export async function segmentRows(
  request: FeatureRequest,
  plan: TranslationPlan,
  progress: Progress,
  wanted?: string,
): Promise<SegmentRow[]> {
  const { branch } = request;
  const merged = isFollowing(plan, progress)
    ? await previewMerge(branch, plan, progress)
    : visitFields(plan, await readTranslation(branch, plan, progress));
  const languages = languagesOf(plan, progress.locale);
  const glossary = await translationServices(request).glossary();
  const rows: SegmentRow[] = [];
  for (const [prefix, text] of textsByPrefix(merged, languages)) {
    if (wanted !== undefined && !wanted.startsWith(prefix)) continue;
    await yieldToRequests();
    // Whether a length limit applies to a segment depends on how many there are.
    const only = text.field.maxLength === undefined ? wanted?.slice(PREFIX_LENGTH + 1) : undefined;
    const segments = await segmentsOf(text, only);
    const maxLength = segments.length === 1 ? text.field.maxLength : undefined;
    // A segment with no translation is reported in its field's state, such as `pending` or `failed`.
    const lacking =
      progress.state === 'failed' && progress.fault ? 'failed' : stateName(text.state, isSent(plan, progress));
    const leads = new Set(segments.map(({ joinedTo }) => joinedTo));
    for (const segment of segments) {
      const id = `${prefix}-${segment.id}`;
      if (wanted !== undefined && id !== wanted) continue;
      if (rows.length % ROWS_PER_STEP === ROWS_PER_STEP - 1) await yieldToRequests();
      const { paragraph, block, source, tokens, target, writtenBy, editor, previous } = segment;
      rows.push({
        id,
        path: formatPath(text.path),
        paragraph,
        block,
        source,
        tokens: tokens && shortened(tokens),
        joined: segment.joinedTo === undefined ? undefined : true,
        joins: leads.has(segment.id) || undefined,
        target,
        writtenBy,
        editor,
        state: segment.state === 'pending' ? lacking : segment.state,
        reason: segment.reason,
        locked: text.isLocked,
        approved: segment.isApproved,
        omitted: segment.isOmitted,
        warnings: target === undefined ? [] : segmentWarnings({ source, target, ...languages, maxLength }, glossary),
        previous,
      });
    }
  }
  return rows;
}

function shortened(tokens: Record<string, string>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(tokens).map(([key, raw]) => [key, raw.slice(0, MAX_TOKEN_LENGTH).toWellFormed()]),
  );
}

async function putSegment(request: FeatureRequest): Promise<SegmentRow | undefined> {
  const [id, { target: wording, replaces }] = [request.param('segment'), checkBody(request.body)];
  await changeTranslation(request, undefined, (plan, target) => ({
    async change(stored, merge) {
      const merged = isFollowing(plan, target) ? merge(stored) : visitFields(plan, stored);
      const text = textsByPrefix(merged, languagesOf(plan, target.locale)).get(id.slice(0, PREFIX_LENGTH));
      if (!text) throw new DragomanError(...REFUSALS.gone);
      const localId = id.slice(PREFIX_LENGTH + 1);
      if (replaces !== undefined) {
        const { target: present = '', editor } =
          (await segmentsOf(text, localId)).find((it) => it.id === localId) ?? {};
        if (editor !== undefined && present !== replaces && present !== wording)
          throw new DragomanError('conflict', `${editor} has changed this translation; list the segments again`);
      }
      const author = { editor: request.actor.name, locks: plan.config?.keepEdits };
      const written = await writeSegments(text, [{ id: localId, target: wording, keepsJoin: true }], author);
      for (const refusal of written.refused.values()) throw new DragomanError(...REFUSALS[refusal]);
      const edited = new Set([written.state]);
      return { ...withField(merged, text.path, written), edited, replaced: merged.replaced };
    },
  }));
  return (await listRows(request, id))[0];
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
