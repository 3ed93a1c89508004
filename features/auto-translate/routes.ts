import {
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
  requireTranslator,
  valueAt,
} from 'dragoman-cms/feature';
import { AUTO_TRANSLATE, type Target, targetOf } from './config.ts';
import { isContainer } from './field-rules.ts';
import { type FieldRow, fieldsOf, toRow } from './fields.ts';
import { enqueueTranslation } from './job.ts';
import { changeNote, childNote, findNote, type Note } from './merge/notes.ts';
import { OVERVIEW_BODY, overview } from './overview.ts';
import { type Plan, planFor } from './plan.ts';
import { reconcile } from './reconcile.ts';
import { PROGRESS, type Progress, progressId } from './records.ts';
import { statusOf } from './status.ts';

type Source = Pick<Changes, 'get' | 'dictionary'>;
type Addressed = { plan: Plan; target: Target; progress: Progress & { translationId: string } };

const checkBody = checker<{ path?: string; locale?: string }>('The body', {
  type: 'object',
  properties: { path: { type: 'string' }, locale: { type: 'string' } },
});

/** The node of the route is a translation, or a master with a `locale` beside it. */
async function addressed(request: FeatureRequest, source: Source): Promise<Addressed> {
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

async function listFields(request: FeatureRequest): Promise<FieldRow[]> {
  const { branch } = request;
  const { plan, progress } = await addressed(request, branch);
  const fields = await fieldsOf(branch, plan, progress, {
    node: await branch.get(progress.translationId),
    notes: progress.notes,
  });
  return fields.map((field) => toRow(plan, field));
}

/** Keys may hold `/` and `[`, so a path is found by trying the keys that are there. */
function findPath(wanted: string, value: JsonValue | undefined, note: Note, path: Path = []): Path | undefined {
  if (path.length > 0 && formatPath(path) === wanted) return path;
  if (!wanted.startsWith(formatPath(path)) || (path.length > 0 && !isContainer(value))) return undefined;
  for (const step of Array.isArray(value) ? value.keys() : Object.keys({ ...note.children, ...(value as object) })) {
    const found = findPath(wanted, valueAt(value, [step]), childNote(note, step), [...path, step]);
    if (found) return found;
  }
  return undefined;
}

/** A route that changes the note of one path, and answers with the fields as they then are. */
function noteRoute(
  name: string,
  summary: string,
  change: (note: Note, path: string, above: Note[]) => Note,
): FeatureRoute {
  async function handle(request: FeatureRequest): Promise<unknown> {
    const wanted = (checkBody(request.body).path ?? request.param('path')).replace(/^\//, '');
    await request.branch.write(async (changes) => {
      const { plan, target, progress } = await addressed(request, changes);
      requireTranslator(request.actor, target.locale);
      const translation = await changes.get(progress.translationId);
      // An index in a path means the item that the caller saw there.
      if (request.changeset && request.changeset !== translation._system.changeset) {
        throw new DragomanError('conflict', 'The translation has changed; read it again');
      }
      const content = contentOf(translation);
      const annotate = (notes: Note): Note => {
        const path = findPath(wanted, content, notes);
        if (!path) throw new DragomanError('invalid', `The ${target.locale} translation has no field "${wanted}"`);
        const above = path.map((_, depth) => path.slice(0, depth).reduce(childNote, notes));
        return changeNote(notes, path, (note) => change(note, wanted, above));
      };
      const { tasks } = await reconcile(changes.as(AUTO_TRANSLATE), plan, target, { annotate });
      if (tasks.length > 0) enqueueTranslation(changes, target.master);
    });
    return listOf(await listFields(request));
  }
  return { method: 'POST', path: `/nodes/:node/i18n/${name}`, role: 'translator', summary, handle };
}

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

export const routes: FeatureRoute[] = [
  {
    method: 'POST',
    path: '/i18n/status/query',
    role: 'reader',
    summary: 'Find masters, each with the status of its translations',
    body: OVERVIEW_BODY,
    handle: overview,
  },
  {
    method: 'GET',
    path: '/nodes/:node/i18n/status',
    role: 'reader',
    summary: 'How far each locale has followed a master',
    async handle({ branch, param, query }) {
      const node = await branch.get(param('node'));
      const master = await branch.get(targetOf(node)?.master ?? node._doc);
      return listOf(
        await statusOf(branch, await planFor(branch, await branch.dictionary(), master), query.all === 'true'),
      );
    },
  },
  {
    method: 'GET',
    path: '/nodes/:node/i18n/fields',
    role: 'translator',
    summary: 'Each field of a translation beside its source',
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
