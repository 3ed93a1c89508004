/** The routes that list the fields of a translation, lock them, and resolve those that are stale. */
import { isDeepStrictEqual as isSame } from 'node:util';
import {
  checker,
  DragomanError,
  type FeatureRequest,
  type FeatureRoute,
  formatPath,
  type JsonValue,
  listOf,
  type Path,
  valueAt,
} from 'dragoman-cms/feature';
import type { FieldRow } from 'dragoman-cms/translation';
import { isContainer } from '../field-rules.ts';
import { accept, confirm, lock, unlock } from '../merge/actions.ts';
import { childState, type FieldState } from '../merge/state.ts';
import type { Value } from '../merge/types.ts';
import { isSent, languagesOf } from '../plan.ts';
import { readTranslation, visitFields } from '../reconcile/stored.ts';
import { STRING } from '../schemas.ts';
import { toFieldRow } from '../status/field-rows.ts';
import { addressedTranslation, changeTranslation, TRANSLATION_QUERY } from './addressed.ts';

const ACTIONS = {
  lock: 'Keep a value of a translation, whatever happens to the master',
  unlock: 'Let a value of a translation follow the master again',
  accept: "Replace a stale value with the machine's suggestion",
  confirm: 'Say that a stale value is still right',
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

async function listFields(request: FeatureRequest): Promise<FieldRow[]> {
  const { branch, body } = request;
  const { plan, progress } = await addressedTranslation(request, branch, checkBody(body).locale);
  const { fields } = visitFields(plan, await readTranslation(branch, plan, progress));
  return fields.map((field) => toFieldRow(field, isSent(plan, progress)));
}

function act(request: FeatureRequest, action: keyof typeof ACTIONS): Promise<void> {
  const { path: given, locale, source } = checkBody(request.body);
  const wanted = (given ?? request.param('path')).replace(/^\//, '');
  const refuse = (reason: string): never => {
    throw new DragomanError('conflict', `${wanted} ${reason}`);
  };
  return changeTranslation(request, locale, (plan, target) => {
    let path: Path = [];
    const relock = (state: FieldState): FieldState => (action === 'lock' ? lock : unlock)(state, path);
    const isLocking = action === 'lock' || action === 'unlock';
    return {
      changeApproved: isLocking ? relock : undefined,
      async change(stored, merge) {
        path = findPath(wanted, stored.content, stored.state) ?? [];
        if (path.length === 0)
          throw new DragomanError('invalid', `The ${target.locale} translation has no field "${wanted}"`);
        if (action !== 'lock' && path.some((_, depth) => path.slice(0, depth).reduce(childState, stored.state).locked))
          refuse('is part of a value that is locked as a whole; address that');
        const field = visitFields(plan, stored).fields.find((it) => isSame(it.oldPath, path));
        if (field && source !== undefined && !isSame(field.source, source))
          refuse('has a newer source; look at it again');
        if (action === 'lock' && plan.isCompared(path) && !field?.rules.text())
          throw new DragomanError('invalid', `${wanted} is compared by "when", so it always equals the master's`);
        if (isLocking) return { ...stored, state: relock(stored.state) };

        if (!field) return refuse('is not stale');
        if (!isSame(field.source, merge(stored).fields.find((it) => isSame(it.oldPath, path))?.source))
          refuse('has a newer source; look at it again');
        return action === 'accept'
          ? accept(stored, field)
          : confirm(stored, field, languagesOf(plan, target.locale), request.actor.name);
      },
    };
  });
}

/**
 * Turns a formatted path such as `items[0]/title` into steps. Keys may contain `/` and `[`, so the string cannot be
 * parsed; it is matched against the keys that the value and its states have.
 */
function findPath(wanted: string, value: Value, state: FieldState, path: Path = []): Path | undefined {
  if (path.length > 0 && formatPath(path) === wanted) return path;
  if (!wanted.startsWith(formatPath(path)) || (path.length > 0 && !isContainer(value))) return undefined;
  for (const step of Array.isArray(value) ? value.keys() : Object.keys({ ...state.children, ...(value as object) })) {
    const found = findPath(wanted, valueAt(value, [step]), childState(state, step), [...path, step]);
    if (found) return found;
  }
  return undefined;
}

export const fieldRoutes: FeatureRoute[] = [
  {
    method: 'GET',
    path: '/nodes/:node/i18n/fields',
    role: 'translator',
    summary: 'Each field of a translation beside its source',
    query: TRANSLATION_QUERY,
    handle: async (request) => listOf(await listFields(request)),
  },
  ...Object.entries(ACTIONS).map(
    ([action, summary]): FeatureRoute => ({
      method: 'POST',
      path: `/nodes/:node/i18n/${action}`,
      role: 'translator',
      summary,
      query: TRANSLATION_QUERY,
      body: FIELD_BODY,
      async handle(request) {
        await act(request, action as keyof typeof ACTIONS);
        return listOf(await listFields(request));
      },
    }),
  ),
];
