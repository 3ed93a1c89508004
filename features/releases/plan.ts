/** Validates the properties of a release that callers set. */
import {
  type Changes,
  canonicalLocale,
  checker,
  isObject,
  type JsonObject,
  type Problem,
  type ReleasePlan,
  refuseProblems,
} from 'dragoman-cms/feature';
import { isPublishable } from 'dragoman-cms/features/publishable';
import { masterIdOf } from 'dragoman-cms/features/translation';
import { STATES } from './release.ts';
import { REASONS } from './waiting.ts';

/** Bounds the one commit in which a release's nodes and their translations go live. */
const MAX_NODES = 200;

const SUBJECT = 'The release';
const STRING = { type: 'string' };
const DATE = { type: 'string', format: 'date-time' };
const FLAG = { type: 'boolean' };

const PLAN_PROPERTIES: JsonObject = {
  title: { type: 'string', maxLength: 500 },
  description: { type: 'string', maxLength: 10_000 },
  nodes: { type: 'array', maxItems: MAX_NODES, items: STRING, description: 'The ids or QNames of publishable nodes' },
  releaseDate: { ...DATE, description: 'With a time zone, such as 2030-05-01T09:00:00+02:00' },
  requireLocales: { type: 'array', maxItems: 200, items: { type: 'string', format: 'locale' } },
};

const rowsOf = (properties: JsonObject): JsonObject => ({ type: 'array', items: { type: 'object', properties } });

/** The server writes these. A body may carry them, as one that was read does, and they are ignored. */
const SERVER_PROPERTIES: JsonObject = {
  _doc: STRING,
  state: { enum: [...STATES] },
  finalized: FLAG,
  scheduled: FLAG,
  released: FLAG,
  archived: FLAG,
  versions: { type: 'object', additionalProperties: STRING, description: 'The pinned changeset of each node' },
  finalizedBy: STRING,
  finalizedDate: DATE,
  releasedDate: DATE,
  changed: { type: 'array', items: STRING, description: 'The nodes whose draft differs from their pinned version' },
  waitingFor: rowsOf({ reason: { enum: [...REASONS] }, message: STRING, node: STRING, locale: STRING }),
  skipped: rowsOf({ node: STRING, message: STRING }),
  _system: { type: 'object' },
};

/** Other keys are refused: with `requireLocales` or `releaseDate` misspelt, a release would go live too early. */
export const PLAN_SCHEMA: JsonObject = { type: 'object', properties: PLAN_PROPERTIES, additionalProperties: false };

export const RELEASE_SCHEMA: JsonObject = {
  type: 'object',
  required: ['_doc', 'state', 'nodes', 'waitingFor'],
  properties: { ...PLAN_PROPERTIES, ...SERVER_PROPERTIES },
};

const checkShape = checker<Partial<ReleasePlan>>(SUBJECT, PLAN_SCHEMA);

/** The plan in a body, with every key present. The nodes in `known` are taken as they are, so they may be deleted ones. */
export async function readPlan(
  changes: Changes,
  body: JsonObject,
  known: readonly string[] = [],
): Promise<ReleasePlan> {
  const own = Object.entries(body).filter(([key, value]) => value !== null && !Object.hasOwn(SERVER_PROPERTIES, key));
  const { title, description, nodes = [], releaseDate, requireLocales } = checkShape(Object.fromEntries(own));
  // The format allows some dates that JavaScript cannot read, such as one with a leap second.
  if (releaseDate && Number.isNaN(Date.parse(releaseDate)))
    refuseProblems(SUBJECT, [
      { path: 'releaseDate', code: 'format', message: 'must be like 2030-05-01T09:00:00+02:00' },
    ]);
  return {
    title,
    description,
    nodes: await mastersOf(changes, nodes, known),
    releaseDate: releaseDate && new Date(releaseDate).toISOString(),
    requireLocales: requireLocales && [...new Set(requireLocales.map(canonicalLocale))],
  };
}

/** The `_doc` of each node's master, once each. Throws `invalid`, naming every node that cannot be published. */
export async function mastersOf(changes: Changes, ids: string[], known: readonly string[] = []): Promise<string[]> {
  const dictionary = await changes.dictionary();
  const masters = new Set<string>();
  const problems: Problem[] = [];
  for (const [at, id] of ids.entries()) {
    const node = await changes.find(id);
    const master = node && (await changes.find(masterIdOf(node) ?? node._doc));
    if (known.includes(id) || (master && isPublishable(dictionary, master))) masters.add(master?._doc ?? id);
    else {
      const message = master ? `is node ${id}, which has no f:publishable` : `is "${id}", but there is no such node`;
      problems.push({ path: `nodes[${at}]`, code: 'release', message });
    }
  }
  refuseProblems(SUBJECT, problems);
  return [...masters];
}

/** The changeset that a body was read at, if it says. */
export function changesetIn({ _system }: JsonObject): unknown {
  return isObject(_system) ? _system.changeset : undefined;
}
