import { isDeepStrictEqual } from 'node:util';
import {
  type Branch,
  type Changes,
  canonicalLocale,
  checker,
  contentOf,
  DragomanError,
  type FeatureRequest,
  type FeatureRoute,
  formatPath,
  type JsonValue,
  listOf,
  type Path,
  valueAt,
} from 'dragoman-cms/feature';
import { type FieldRow, requireTranslator } from 'dragoman-cms/translation';
import { AUTO_TRANSLATE, type TranslationTarget, targetOf } from '../config.ts';
import { isContainer } from '../field-rules.ts';
import { enqueueTranslation } from '../jobs/translate-master.ts';
import { changeNote, childNote, findNote, type Note } from '../merge/notes.ts';
import { planFor, type TranslationPlan } from '../plan.ts';
import { fieldsOf } from '../reconcile/preview.ts';
import { reconcile } from '../reconcile/reconcile.ts';
import { findProgress, type Progress } from '../records.ts';
import { STRING } from '../schemas.ts';
import { toFieldRow } from '../status/field-rows.ts';

type AddressedTranslation = {
  plan: TranslationPlan;
  target: TranslationTarget;
  progress: Progress & { translationId: string };
};

const TRANSLATION_QUERY = {
  locale: { ...STRING, description: 'Needed when the node is the master' },
  edition: STRING,
};
const FIELD_BODY = {
  type: 'object',
  properties: {
    path: STRING,
    locale: STRING,
    source: { description: 'The source that the caller saw; 409 if it has changed' },
  },
};
const checkBody = checker<{ path?: string; locale?: string; source?: JsonValue }>('The body', FIELD_BODY);

/**
 * Finds the translation that a request addresses, either directly or as a master plus a `locale`. Throws `not-found` if
 * it does not exist yet.
 */
async function addressedTranslation(request: FeatureRequest, source: Branch | Changes): Promise<AddressedTranslation> {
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

async function listFields(request: FeatureRequest): Promise<FieldRow[]> {
  const { branch } = request;
  const { plan, progress } = await addressedTranslation(request, branch);
  const fields = await fieldsOf(branch, plan, progress, {
    node: await branch.get(progress.translationId),
    notes: progress.notes,
  });
  return fields.map((field) => toFieldRow(plan, field));
}

/**
 * Turns a formatted path such as `items[0]/title` into steps. Keys may contain `/` and `[`, so the string cannot be
 * parsed; it is matched against the keys that the value and its notes have.
 */
function findPath(wanted: string, value: JsonValue | undefined, note: Note, path: Path = []): Path | undefined {
  if (path.length > 0 && formatPath(path) === wanted) return path;
  if (!wanted.startsWith(formatPath(path)) || (path.length > 0 && !isContainer(value))) return undefined;
  for (const step of Array.isArray(value) ? value.keys() : Object.keys({ ...note.children, ...(value as object) })) {
    const found = findPath(wanted, valueAt(value, [step]), childNote(note, step), [...path, step]);
    if (found) return found;
  }
  return undefined;
}

/**
 * Builds a route that changes the note at one path, merges, and replies with the translation's fields. `change` gets
 * the note, its path, and the notes of its ancestors.
 */
function noteRoute(
  name: 'lock' | 'unlock' | 'accept' | 'confirm',
  summary: string,
  change: (note: Note, path: string, above: Note[]) => Note,
): FeatureRoute {
  async function handle(request: FeatureRequest): Promise<unknown> {
    const wanted = (checkBody(request.body).path ?? request.param('path')).replace(/^\//, '');
    await refuseChangedSource(request, wanted);
    await request.branch.write(async (changes) => {
      const { plan, target, progress } = await addressedTranslation(request, changes);
      requireTranslator(request.actor, target.locale);
      const translation = await changes.get(progress.translationId);
      // Array items may have moved since the caller read them, and the path would then name another item.
      if (request.changeset && request.changeset !== translation._system.changeset) {
        throw new DragomanError('conflict', 'The translation has changed; read it again');
      }
      const path = findPath(wanted, contentOf(translation), progress.notes);
      if (!path) throw new DragomanError('invalid', `The ${target.locale} translation has no field "${wanted}"`);
      const annotate = (notes: Note): Note => {
        const above = path.map((_, depth) => path.slice(0, depth).reduce(childNote, notes));
        return changeNote(notes, path, (note) => change(note, wanted, above));
      };
      const relock = (notes: Note): Note => changeNote(notes, path, (note) => change(note, wanted, []));
      const input = { annotate, relock: name === 'lock' || name === 'unlock' ? relock : undefined };
      const { tasks } = await reconcile(changes.as(AUTO_TRANSLATE), plan, target, input);
      if (tasks.length > 0) enqueueTranslation(changes, target.master);
    });
    return listOf(await listFields(request));
  }
  return {
    method: 'POST',
    path: `/nodes/:node/i18n/${name}`,
    role: 'translator',
    summary,
    query: TRANSLATION_QUERY,
    body: FIELD_BODY,
    handle,
  };
}

/**
 * Throws `conflict` if the body's `source` is not the field's present source. A save just after this check is safe too,
 * since the merge applies the action only to the source that it last merged.
 */
async function refuseChangedSource(request: FeatureRequest, path: string): Promise<void> {
  const { source } = checkBody(request.body);
  const field = source === undefined ? undefined : (await listFields(request)).find((row) => row.path === path);
  if (field && !isDeepStrictEqual(field.source, source)) {
    throw new DragomanError('conflict', `${path} has a newer source; look at it again`);
  }
}

/** Clears the locks at and below a note. A value that fell behind the master while locked becomes due for update. */
function unlock(note: Note, path: string, above: Note[]): Note {
  refuseInsideLock(path, above);
  if (!findNote(note, ({ locked, held }) => locked || held)) return note;
  const children =
    note.children && Object.fromEntries(Object.entries(note.children).map(([key, it]) => [key, unlock(it, path, [])]));
  return { ...note, children, locked: undefined, held: undefined, due: note.behind && 'update' };
}

function resolve(act: 'accept' | 'confirm'): (note: Note, path: string, above: Note[]) => Note {
  return (note, path, above) => {
    refuseInsideLock(path, above);
    return { ...note, act };
  };
}

function refuseInsideLock(path: string, above: Note[]): void {
  if (above.some(({ locked }) => locked))
    throw new DragomanError('conflict', `${path} is part of a value that is locked as a whole; address that`);
}

export const editRoutes: FeatureRoute[] = [
  {
    method: 'GET',
    path: '/nodes/:node/i18n/fields',
    role: 'translator',
    summary: 'Each field of a translation beside its source',
    query: TRANSLATION_QUERY,
    handle: async (request) => listOf(await listFields(request)),
  },
  noteRoute('lock', 'Keep a value of a translation, whatever happens to the master', (note) => ({
    ...note,
    locked: true,
  })),
  noteRoute('unlock', 'Let a value of a translation follow the master again', unlock),
  noteRoute('accept', "Replace a stale value with the machine's suggestion", resolve('accept')),
  noteRoute('confirm', 'Say that a stale value is still right', resolve('confirm')),
];
