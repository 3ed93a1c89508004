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
import { isFollowing, isSent, type Languages, languagesOf, type TranslationPlan } from '../plan.ts';
import { preview, readTranslation, visitFields } from '../reconcile/stored.ts';
import type { Progress } from '../records.ts';
import { STRING } from '../schemas.ts';
import { stateName } from '../status/field-rows.ts';
import { addressedTranslation, changeTranslation, TRANSLATION_QUERY } from './addressed.ts';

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
    warnings: { type: 'array' },
    previous: { type: 'object', properties: { source: STRING, target: STRING } },
  },
};
const checkBody = checker<{ target: string; replaces?: string }>('The segment', SEGMENT_BODY);

/** Markup can be long, as an image with its bytes in its address is. */
const MAX_TOKEN_LENGTH = 200;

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

/** A text's segments, each with its id in the API. */
type ListedText = { text: TranslatedText; segments: [id: string, segment: ListedSegment][] };

/**
 * The texts of a merged translation, each with the prefix of its segments' ids. That names the field by its keys and by
 * the ids of the items around it, never by an index, so that it outlasts a move. With `wanted`, only the texts that may
 * have that segment.
 */
function textsIn({ base, fields }: MergeResult, languages: Languages, wanted?: string): [string, TranslatedText][] {
  return textsOf(fields, languages).flatMap((text): [string, TranslatedText][] => {
    const steps = text.sourcePath.map((step, depth, path) =>
      typeof step === 'string' ? step : [identityOf(valueAt(base, path.slice(0, depth + 1)) ?? null) ?? ''],
    );
    const prefix = `${stableId(steps).slice(0, 8)}-`;
    return wanted === undefined || wanted.startsWith(prefix) ? [[prefix, text]] : [];
  });
}

async function* listTexts(texts: [string, TranslatedText][]): AsyncGenerator<ListedText> {
  const seen = new Map<string, number>();
  for (const [prefix, text] of texts) {
    await yieldToRequests();
    const segments = (await segmentsOf(text)).map((segment): [string, ListedSegment] => {
      // Items without an id may share a sentence.
      const repeats = seen.get(prefix + segment.id) ?? 0;
      seen.set(prefix + segment.id, repeats + 1);
      return [prefix + segment.id + (repeats ? `_${repeats}` : ''), segment];
    });
    yield { text, segments };
  }
}

/** The text that may have a segment, and the segment's id within it. Only items without an id need to be read for that. */
async function findSegment(
  texts: [string, TranslatedText][],
  id: string,
): Promise<{ text: TranslatedText; localId: string } | undefined> {
  const [only] = texts;
  if (only && texts.length === 1) return { text: only[1], localId: id.slice(only[0].length) };
  for await (const { text, segments } of listTexts(texts)) {
    const segment = new Map(segments).get(id);
    if (segment) return { text, localId: segment.id };
  }
  return undefined;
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
    ? await preview(branch, plan, progress)
    : visitFields(plan, await readTranslation(branch, plan, progress));
  const languages = languagesOf(plan, progress.locale);
  const glossary = await translationServices(request).glossary();
  const rows: SegmentRow[] = [];
  for await (const { text, segments } of listTexts(textsIn(merged, languages, wanted))) {
    const maxLength = segments.length === 1 ? text.field.maxLength : undefined;
    // A sentence that lacks its translation shares the fate of its field.
    const lacking =
      progress.state === 'failed' && progress.fault ? 'failed' : stateName(text.state, isSent(plan, progress));
    for (const [id, segment] of segments) {
      if (wanted !== undefined && id !== wanted) continue;
      const { paragraph, block, source, tokens, target, writtenBy, editor, previous } = segment;
      rows.push({
        id,
        path: formatPath(text.path),
        paragraph,
        block,
        source,
        tokens: tokens && shortened(tokens),
        joined: segment.joinedTo === undefined ? undefined : true,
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
      const found = await findSegment(textsIn(merged, languagesOf(plan, target.locale), id), id);
      if (!found) throw new DragomanError(...REFUSALS.gone);
      if (replaces !== undefined) {
        const { target: present = '', editor } =
          (await segmentsOf(found.text)).find((it) => it.id === found.localId) ?? {};
        if (editor !== undefined && present !== replaces && present !== wording)
          throw new DragomanError('conflict', `${editor} has changed this translation; list the segments again`);
      }
      const author = { editor: request.actor.name, locks: plan.config?.keepEdits };
      const written = await writeSegments(found.text, [{ id: found.localId, target: wording }], author);
      for (const refusal of written.refused.values()) throw new DragomanError(...REFUSALS[refusal]);
      const edited = new Set([written.state]);
      return { ...withField(merged, found.text.path, written), edited, replaced: merged.replaced };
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
