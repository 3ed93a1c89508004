import {
  type Branch,
  type ContentNode,
  checker,
  checkLimit,
  contentOf,
  type FeatureRequest,
  type JsonObject,
  type JsonValue,
  searchText,
} from 'dragoman-cms/feature';
import { CONTAINER, countEntriesIn, entriesAlongPath, entriesIn, filedIdOf, ROOT, resolvePath } from './entries.ts';
import { pathOf, stepsOf } from './names.ts';

const NODES_AT_ONCE = 200;

export const TREE_BODY: JsonObject = { type: 'object', properties: { query: { type: 'object' }, search: {} } };

const checkBody = checker<{ query?: JsonObject; search?: JsonValue }>('The body', TREE_BODY);
const checkQuery = checker<{ depth?: string }>('The query', {
  type: 'object',
  properties: { depth: { type: 'string', pattern: '^(-1|\\d{1,4})$' } },
});

/** A node to describe. In a localized tree `node` may be a translation, while `id` is always the master's. */
type NodeAtPath = { id: string; node: ContentNode; steps: string[] };
type TreeElement = JsonObject & { container: boolean };

/**
 * Handles the tree route: the folder at `base`, opened `depth` levels deep and also along the path `leaf`. With a query
 * or search, the tree holds only the matches and the folders above them.
 */
export async function tree(request: FeatureRequest): Promise<TreeElement> {
  const { branch, query, param } = request;
  const dictionary = await branch.dictionary();
  const [repositoryId, branchId] = branch.key.split('/');
  const rootNodeId = filedIdOf(await branch.get(param('node')));
  const leaf = stepsOf(query.leaf);
  const kept = await matchesWithAncestors(branch, checkBody(request.body));
  let size = 0;

  const describe = async ({ id, node, steps }: NodeAtPath, depth: number): Promise<TreeElement | undefined> => {
    const childCount = await countEntriesIn(branch, id);
    const container = id === ROOT || childCount > 0 || CONTAINER in dictionary.featuresOf(node);
    if (!container && query.containers === 'true' && size > 0) return undefined;
    checkLimit(branch.limits, 'pageRows', ++size);
    const [path, filename = ''] = [pathOf(steps), steps.at(-1)];
    const leadsToLeaf = leaf.length > 0 && steps.every((step, at) => step === leaf[at]);
    const isOpen = container && (depth !== 0 || kept !== undefined || leadsToLeaf);
    const children = isOpen ? await childrenOf(id, steps, depth > 0 ? depth - 1 : depth) : undefined;
    return {
      id,
      repositoryId,
      branchId,
      rootNodeId,
      path,
      filename,
      container,
      childCount,
      children,
      childContainerCount: children?.filter((child) => child.container).length,
      label: typeof node.title === 'string' ? node.title : filename,
      description: node.description,
      typeQName: node._type,
      qname: node._qname,
      properties: query.properties === 'true' ? contentOf(node) : undefined,
      _object: query.object === 'true' ? node : undefined,
    };
  };

  const childrenOf = async (folder: string, steps: string[], depth: number): Promise<TreeElement[]> => {
    const entries = (await entriesIn(branch, folder)).filter(({ node }) => kept?.has(node) ?? true);
    const children: TreeElement[] = [];
    while (entries.length > 0) {
      const batch = entries.splice(0, NODES_AT_ONCE);
      const nodes = await branch.readMany(batch.map(({ node }) => node));
      for (const { node: id, name } of batch) {
        const node = nodes.get(id);
        const child = node && (await describe({ id, node, steps: [...steps, name] }, depth));
        if (child) children.push(child);
      }
    }
    return children;
  };

  const steps = stepsOf(query.base);
  const id = await resolvePath(branch, rootNodeId, steps);
  return (await describe(
    { id, node: await branch.read(id), steps },
    Number(checkQuery(query).depth ?? 1),
  )) as TreeElement;
}

/** The ids of the matching nodes and of the folders above them. Undefined when there is no query and no search. */
async function matchesWithAncestors(
  branch: Branch,
  { query, search }: ReturnType<typeof checkBody>,
): Promise<Set<string> | undefined> {
  if (query === undefined && search === undefined) return undefined;
  const page = { skip: 0, limit: branch.limits.pageRows };
  const options = { search: search === undefined ? undefined : searchText(search) };
  const { rows, total_rows } = await branch.query({ ...query, _fields: { _features: 1 } }, page, options);
  checkLimit(branch.limits, 'pageRows', total_rows);
  const paths = await Promise.all(rows.map((row) => entriesAlongPath(branch, filedIdOf(row))));
  return new Set(paths.flat().map(({ node }) => node));
}
