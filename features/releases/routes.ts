import {
  type Branch,
  type Changes,
  checkChangeset,
  checker,
  checkFilter,
  type FeatureRequest,
  type FeatureRoute,
  type Filter,
  type JsonObject,
  type List,
  listRecords,
  listSchema,
  PAGE_QUERY,
  type ReleaseRow,
} from 'dragoman-cms/feature';
import {
  callOff,
  createRelease,
  deleteRelease,
  finalizeRelease,
  revertRelease,
  setArchived,
  updateRelease,
} from './actions.ts';
import { changesetIn, PLAN_SCHEMA, RELEASE_SCHEMA } from './plan.ts';
import { RELEASES, type Release, readRelease } from './release.ts';
import { changedNodes, waitsOf } from './waiting.ts';

const FINALIZE_BODY: JsonObject = {
  type: 'object',
  properties: { schedule: { type: 'boolean', default: true, description: 'With false, it is pinned and stays back' } },
  additionalProperties: false,
};
const SOURCE = { sourceId: { type: 'string', description: 'A release to copy' } };
const JOB = { type: 'object', properties: { _doc: { type: 'string', description: 'A job that has finished' } } };

const checkFinalize = checker<{ schedule?: boolean }>('The body', FINALIZE_BODY);

async function describe(branch: Branch, release: Release): Promise<ReleaseRow> {
  const { branch: _, replaced: __, ...row } = release;
  // Nothing is staged, so nothing is committed.
  return branch.write(async (changes) => ({
    ...row,
    changed: await changedNodes(changes, release),
    waitingFor: await waitsOf(changes, release),
  }));
}

async function list({ branch, page }: FeatureRequest, filter: Filter): Promise<List<ReleaseRow>> {
  checkFilter(filter);
  const query = { ...page(), filter: { $and: [{ branch: branch.key }, filter] } };
  const found = await listRecords(branch.store, RELEASES, query, (release) => release);
  return { ...found, rows: await Promise.all(found.rows.map((release) => describe(branch, release))) };
}

async function read({ branch, param }: FeatureRequest): Promise<ReleaseRow> {
  return describe(branch, await readRelease(branch, param('release')));
}

function create({ branch, object, query }: FeatureRequest): Promise<Release> {
  return branch.write((changes) => createRelease(changes, object(), query.sourceId));
}

/** Runs `act` on the release that the path names, unless the request has a stale changeset. */
function change<T>(request: FeatureRequest, act: (changes: Changes, release: Release) => Promise<T>): Promise<T> {
  return request.branch.write(async (changes) => {
    const release = await readRelease(changes, request.param('release'));
    checkChangeset(release._system, request.changeset ?? changesetIn(request.object()));
    return act(changes, release);
  });
}

function finalize(request: FeatureRequest): Promise<Release> {
  const { schedule = true } = checkFinalize(request.body);
  return change(request, (changes, release) => finalizeRelease(changes, release, schedule));
}

/** A route that changes one release and answers with it; with `?wait=true`, as its job has left it. */
function action(
  call: `${'POST' | 'PUT'} ${string}`,
  summary: string,
  act: (request: FeatureRequest) => Promise<Release>,
  more?: Partial<FeatureRoute>,
): FeatureRoute {
  const [method, path] = call.split(' ') as ['POST' | 'PUT', string];
  const handle = async (request: FeatureRequest): Promise<ReleaseRow> => {
    const { branch, query } = request;
    const release = await act(request);
    await request.waitForJobs();
    return describe(branch, query.wait === 'true' ? await readRelease(branch, release._doc) : release);
  };
  return { method, path, role: 'editor', summary, reply: RELEASE_SCHEMA, handle, ...more };
}

const ONE = '/releases/:release';

const readRoute: FeatureRoute = {
  method: 'GET',
  path: ONE,
  role: 'translator',
  summary: 'Read a release, with what it is waiting for',
  reply: RELEASE_SCHEMA,
  handle: read,
};

const all: FeatureRoute[] = [
  {
    method: 'GET',
    path: '/releases',
    role: 'translator',
    summary: 'List releases',
    query: PAGE_QUERY,
    reply: listSchema(RELEASE_SCHEMA),
    handle: (request) => list(request, {}),
  },
  {
    method: 'POST',
    path: '/releases/query',
    role: 'translator',
    summary: 'Find releases',
    query: PAGE_QUERY,
    body: { type: 'object', additionalProperties: true, description: 'A MongoDB query' },
    reply: listSchema(RELEASE_SCHEMA),
    handle: (request) => list(request, request.object()),
  },
  action('POST /releases', 'Create a release', create, { query: SOURCE, body: PLAN_SCHEMA }),
  {
    method: 'POST',
    path: '/releases/create/start',
    role: 'editor',
    summary: 'Create a release, and answer with a job as Cloud CMS does',
    query: SOURCE,
    body: PLAN_SCHEMA,
    reply: JOB,
    async handle(request) {
      const result = { 'created-release-id': (await create(request))._doc };
      return { _doc: await request.branch.addFinishedJob('create-release', result) };
    },
  },
  readRoute,
  { ...readRoute, path: `${ONE}/info` },
  action(
    `PUT ${ONE}`,
    "Replace a release's title, nodes, date and required locales",
    (request) => change(request, (changes, release) => updateRelease(changes, release, request.object())),
    { body: PLAN_SCHEMA },
  ),
  {
    method: 'DELETE',
    path: ONE,
    role: 'editor',
    summary: 'Delete a release. What it has published stays',
    handle: (request) => change(request, deleteRelease),
  },
  action(`POST ${ONE}/finalize`, "Pin the nodes' present versions, to go live when all is ready", finalize, {
    body: FINALIZE_BODY,
  }),
  {
    method: 'POST',
    path: `${ONE}/finalize/start`,
    role: 'editor',
    summary: 'Finalize a release, and answer with a job as Cloud CMS does',
    body: FINALIZE_BODY,
    reply: JOB,
    async handle(request) {
      const result = { 'release-id': (await finalize(request))._doc };
      return { _doc: await request.branch.addFinishedJob('finalize-release', result) };
    },
  },
  action(`POST ${ONE}/unfinalize`, 'Call off a release that has not gone live', (request) => change(request, callOff)),
  action(`POST ${ONE}/revert`, 'Give readers what they had before a release', (request) =>
    change(request, revertRelease),
  ),
  action(`POST ${ONE}/archive`, 'Mark a release as archived', (request) =>
    change(request, (changes, release) => setArchived(changes, release, true)),
  ),
  action(`POST ${ONE}/unarchive`, 'Take that mark away', (request) =>
    change(request, (changes, release) => setArchived(changes, release, false)),
  ),
];

export const routes: FeatureRoute[] = all.map((route) => ({ ...route, prefix: 'repositories' }));
