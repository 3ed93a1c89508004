import {
  type Branch,
  type Changes,
  type ContentNode,
  checkChangeset,
  checker,
  type FeatureRequest,
  type FeatureRoute,
  type JsonObject,
  type List,
  listOf,
  listSchema,
  PAGE_QUERY,
  type PublicationStatus,
} from 'dragoman-cms/feature';
import { familyNodes } from 'dragoman-cms/features/multilingual';
import { masterIdOf } from 'dragoman-cms/features/translation';
import { ownLocale } from './copies.ts';
import { isPublishable, isSameContent } from './publication.ts';
import { publish, unpublish } from './publish.ts';

type State = PublicationStatus['state'];

const BODY: JsonObject = {
  type: 'object',
  properties: {
    locales: {
      type: 'array',
      minItems: 1,
      maxItems: 200,
      items: { type: 'string', format: 'locale' },
      description: 'By default, the master and all its translations',
    },
    changeset: { type: 'string', description: 'The one that you have seen; also taken from `If-Match`' },
  },
  additionalProperties: false,
};

const { sort: _, ...UNSORTED_PAGE } = PAGE_QUERY;
const STATE = { enum: ['draft', 'published', 'changed'] };
const REPLY: JsonObject = {
  type: 'object',
  required: ['state', 'locales'],
  properties: { state: STATE, locales: { type: 'object', additionalProperties: STATE }, published: { type: 'object' } },
};

const checkBody = checker<{ locales?: string[]; changeset?: string }>('The body', BODY);

const MANY_BODY: JsonObject = {
  type: 'object',
  required: ['nodes'],
  properties: { nodes: { type: 'array', maxItems: 200, items: { type: 'string' } } },
  additionalProperties: false,
};

const checkManyBody = checker<{ nodes: string[] }>('The body', MANY_BODY);

const QUERY_BODY: JsonObject = {
  type: 'object',
  properties: { nodes: { type: 'array', maxItems: 200, items: { type: 'string' } }, state: STATE },
  additionalProperties: false,
};

const checkQueryBody = checker<{ nodes?: string[]; state?: State }>('The body', QUERY_BODY);

type Action = (changes: Changes, master: ContentNode, locales?: string[]) => Promise<void>;

const publishDraft: Action = (changes, master, locales) => publish(changes, master, { locales });
const unpublishMaster: Action = (changes, master, locales) => unpublish(changes, master._doc, locales);

/** Runs `act` on a node's master, and returns that. Addressing a translation is short for naming its locale. */
async function actOn(changes: Changes, node: ContentNode, act: Action, locales?: string[]): Promise<ContentNode> {
  const master = await changes.get(masterIdOf(node) ?? node._doc);
  await act(changes, master, locales ?? (masterIdOf(node) ? [await ownLocale(changes, node)] : undefined));
  return master;
}

function change({ branch, param, body, changeset }: FeatureRequest, act: Action): Promise<PublicationStatus> {
  const given = checkBody(body);
  return branch.write(async (changes) => {
    const node = await changes.get(param('node'));
    checkChangeset(node._system, changeset ?? given.changeset);
    return statusOf(changes, (await actOn(changes, node, act, given.locales))._doc, true);
  });
}

function changeMany({ branch, body }: FeatureRequest, act: Action): Promise<void> {
  const { nodes } = checkManyBody(body);
  return branch.write(async (changes) => {
    for (const id of nodes) await actOn(changes, await changes.get(id), act);
  });
}

async function readStatus(branch: Branch, id: string): Promise<PublicationStatus> {
  const node = await branch.get(id);
  // Nothing is staged, so nothing is committed.
  return branch.write((changes) => statusOf(changes, masterIdOf(node) ?? node._doc, branch.seesDrafts));
}

/** The publishable masters among `nodes`, or among all. Only those that were named get their `locales`. */
async function findStatuses({ branch, body, page }: FeatureRequest): Promise<List<Partial<PublicationStatus>>> {
  const { nodes, state } = checkQueryBody(body);
  const dictionary = await branch.dictionary();
  const rows: (Partial<PublicationStatus> & { _doc: string })[] = [];
  for await (const node of nodes ? (await branch.findMany(nodes)).values() : branch.scan({})) {
    if (masterIdOf(node) || !isPublishable(dictionary, node)) continue;
    const status = nodes
      ? await readStatus(branch, node._doc)
      : { state: stateOf(await branch.write((changes) => changes.findPublished(node._doc)), node) };
    if (!state || status.state === state) rows.push({ _doc: node._doc, ...status });
  }
  return listOf(rows, page());
}

function stateOf(copy?: ContentNode, draft?: ContentNode): State {
  if (!copy) return 'draft';
  return draft && isSameContent(copy, draft) ? 'published' : 'changed';
}

/** Without `seesDrafts`, it tells only of what is published. */
async function statusOf(changes: Changes, masterId: string, seesDrafts: boolean): Promise<PublicationStatus> {
  const master = await changes.get(masterId);
  const live = isPublishable(await changes.dictionary(), master) ? await changes.findPublished(masterId) : master;
  const served = live ? await familyNodes(changes, live) : new Map<string, ContentNode>();
  const drafts = seesDrafts ? await familyNodes(changes, master, { drafts: true }) : served;
  const locales = [...new Set([...drafts.keys(), ...served.keys()])].filter(Boolean).sort();
  return {
    state: stateOf(live, seesDrafts ? master : live),
    locales: Object.fromEntries(locales.map((locale) => [locale, stateOf(served.get(locale), drafts.get(locale))])),
    published: live?._system.published,
  };
}

export const routes: FeatureRoute[] = [
  {
    method: 'POST',
    path: '/nodes/:node/publish',
    role: 'editor',
    summary: 'Give readers the draft of a node and of its translations',
    body: BODY,
    reply: REPLY,
    handle: (request) => change(request, publishDraft),
  },
  {
    method: 'POST',
    path: '/nodes/:node/unpublish',
    role: 'editor',
    summary: 'Take a node, or some of its translations, away from readers',
    body: BODY,
    reply: REPLY,
    handle: (request) => change(request, unpublishMaster),
  },
  {
    method: 'POST',
    path: '/publish',
    role: 'editor',
    summary: 'Publish several nodes in one commit',
    body: MANY_BODY,
    handle: (request) => changeMany(request, publishDraft),
  },
  {
    method: 'POST',
    path: '/unpublish',
    role: 'editor',
    summary: 'Unpublish several nodes in one commit',
    body: MANY_BODY,
    handle: (request) => changeMany(request, unpublishMaster),
  },
  {
    method: 'POST',
    path: '/publications/query',
    role: 'translator',
    summary: 'Find publishable nodes by id or by state',
    query: UNSORTED_PAGE,
    body: QUERY_BODY,
    reply: listSchema({ ...REPLY, required: ['state'] }),
    handle: findStatuses,
  },
  {
    method: 'GET',
    path: '/nodes/:node/publication',
    role: 'reader',
    summary: 'Whether a node and each of its locales is published, and has changed since',
    reply: REPLY,
    handle: ({ branch, param }) => readStatus(branch, param('node')),
  },
];
