/** The folder index: which folder each node is in, and under what name. */
import {
  type Branch,
  type Changes,
  type Collection,
  checkLimit,
  DragomanError,
  type NodeDraft,
  stableId,
} from 'dragoman-cms/feature';
import { masterIdOf } from 'dragoman-cms/features/translation';
import { nameOf, pathOf } from './names.ts';

export const CONTAINER = 'f:container';
export const CHILD = 'a:child';
export const ROOT = 'root';

/** Says that `node` is in `folder` as `name`, through the `a:child` `association`. A node has at most one entry. */
type FolderEntry = { branch: string; folder: string; name: string; node: string; association: string };

/** Keyed by branch and node. */
export const ENTRIES: Collection<FolderEntry> = { name: 'folder-entries', indexes: [['branch', 'folder', 'name']] };

/** Keyed by branch, folder and name. This makes names unique: of two writes that claim one, only the first commits. */
export const NAMES: Collection<{ node: string }> = { name: 'folder-names' };

/** Where to read from. Reads through `Changes` see its staged writes, and become preconditions of its commit. */
type RecordView = Branch | Changes;

function keyOf(view: RecordView): string {
  return ('records' in view ? view.branch : view).key;
}

async function read<T>(view: RecordView, collection: Collection<T>, id: string): Promise<T | undefined> {
  return 'records' in view ? view.records.get(collection, id) : (await view.store.get(collection, id))?.data;
}

/**
 * The branch if drafts are hidden from its caller, and otherwise undefined. Entries have the names of drafts, so for
 * such a caller they must go through `publishedEntries`.
 */
async function ifHidingDrafts(view: RecordView): Promise<Branch | undefined> {
  return !('records' in view) && (await view.hidesDrafts()) ? view : undefined;
}

/** Drops the entries of unpublished nodes, and gives the others the names of their published copies. */
async function publishedEntries(branch: Branch, entries: FolderEntry[]): Promise<FolderEntry[]> {
  const nodes = await branch.findMany(entries.map(({ node }) => node));
  const dictionary = await branch.dictionary();
  return entries.flatMap((entry) => {
    const node = nodes.get(entry.node);
    if (!node?._system.published) return node ? entry : [];
    return { ...entry, name: nameOf(node, dictionary.featuresOf(node)) };
  });
}

export async function entryOf(view: RecordView, node: string): Promise<FolderEntry | undefined> {
  const entry = await read(view, ENTRIES, `${keyOf(view)}/${node}`);
  const reader = entry && (await ifHidingDrafts(view));
  if (!entry || !reader) return entry;
  return (await reader.find(entry.folder)) && (await publishedEntries(reader, [entry]))[0];
}

/** The `_doc` of the folder's child with this name. */
export async function childNamed(view: RecordView, folder: string, name: string): Promise<string | undefined> {
  const node = (await read(view, NAMES, stableId(keyOf(view), folder, name)))?.node;
  const reader = await ifHidingDrafts(view);
  if (!reader || (node && (await entryOf(reader, node))?.name === name)) return node;
  return (await entriesIn(reader, folder)).find((entry) => entry.name === name)?.node;
}

/** The entries of a folder, sorted by name. */
export async function entriesIn(branch: Branch, folder: string): Promise<FolderEntry[]> {
  const found = await branch.store.query(ENTRIES, { filter: { branch: branch.key, folder }, sort: { name: 1 } });
  const entries = found.map(({ data }) => data);
  if (!(await branch.hidesDrafts())) return entries;
  return (await publishedEntries(branch, entries)).sort((a, b) => Number(a.name > b.name) - Number(a.name < b.name));
}

export async function countEntriesIn(branch: Branch, folder: string): Promise<number> {
  if (await branch.hidesDrafts()) return (await entriesIn(branch, folder)).length;
  return branch.store.count(ENTRIES, { branch: branch.key, folder });
}

/** The entries along a node's path, ending with its own. Empty for a node that is in no folder. */
export async function entriesAlongPath(view: RecordView, node: string): Promise<FolderEntry[]> {
  const entries = new Map<string, FolderEntry>();
  // The reads are not a snapshot, so a concurrent move can look like a cycle. Stop at a node that was already seen.
  for (let it = await entryOf(view, node); it && !entries.has(it.node); it = await entryOf(view, it.folder))
    entries.set(it.node, it);
  return [...entries.values()].reverse();
}

/** The `_doc` of the node at the path `steps` below `start`. Throws `not-found` if there is none. */
export async function resolvePath(view: RecordView, start: string, steps: string[]): Promise<string> {
  let id = start;
  for (const [at, step] of steps.entries()) {
    const child = await childNamed(view, id, step);
    if (!child) throw new DragomanError('not-found', `There is nothing at ${pathOf(steps.slice(0, at + 1))}`);
    id = child;
  }
  return id;
}

/** The `_doc` under which a node is filed: its master's for a translation, and otherwise its own. */
export function filedIdOf(node: NodeDraft): string {
  return masterIdOf(node) ?? node._doc;
}

/** Puts a node in a folder. Refuses a second folder, a cycle, too deep a path, and a name that is taken. */
export async function addEntry(changes: Changes, entry: Omit<FolderEntry, 'branch'>): Promise<void> {
  const { branch, records } = changes;
  const { folder, name, node } = entry;
  const present = await entryOf(changes, node);
  if (present) throw new DragomanError('conflict', `Node ${node} is already in the folder ${present.folder}; move it`);
  const ancestors = await entriesAlongPath(changes, folder);
  if (folder === node || ancestors.some((it) => it.folder === node)) {
    throw new DragomanError('invalid', `Node ${node} cannot be put inside itself`);
  }
  checkLimit(branch.limits, 'depth', ancestors.length + 1);
  const occupant = await childNamed(changes, folder, name);
  if (occupant) {
    const path = pathOf([...ancestors.map((it) => it.name), name]);
    throw new DragomanError('conflict', `Node ${occupant} is already at ${path}; choose another title or f:filename`);
  }
  records.put(ENTRIES, `${branch.key}/${node}`, { ...entry, branch: branch.key });
  records.put(NAMES, stableId(branch.key, folder, name), { node });
}

export function removeEntry({ records }: Changes, { branch, folder, name, node }: FolderEntry): void {
  records.delete(ENTRIES, `${branch}/${node}`);
  records.delete(NAMES, stableId(branch, folder, name));
}
