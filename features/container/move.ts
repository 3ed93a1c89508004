import { type Changes, checker, checkLimit, type JsonObject } from 'dragoman-cms/feature';
import { CHILD, entryOf, filedIdOf, ROOT, resolvePath } from './entries.ts';
import { stepsOf } from './names.ts';

export const MOVE_SCHEMA: JsonObject = {
  type: 'object',
  required: ['sourceNodeIds'],
  properties: {
    sourceNodeIds: { type: 'array', items: { type: 'string' } },
    targetNodeId: { type: 'string', default: ROOT },
    targetPath: { type: 'string', description: 'The folder, as a path below `targetNodeId`' },
  },
};

const checkMove = checker<{ sourceNodeIds: string[]; targetNodeId?: string; targetPath?: string }>(
  'The move',
  MOVE_SCHEMA,
);

/** Moves nodes into a folder. Each node's new association has the type and properties of its old one. */
export async function move(changes: Changes, request: unknown): Promise<void> {
  const { sourceNodeIds, targetNodeId = ROOT, targetPath } = checkMove(request);
  checkLimit(changes.branch.limits, 'pageRows', sourceNodeIds.length);
  const folder = await resolvePath(changes, filedIdOf(await changes.get(targetNodeId)), stepsOf(targetPath));
  for (const source of sourceNodeIds) {
    const id = filedIdOf(await changes.get(source));
    const entry = await entryOf(changes, id);
    if (entry?.folder === folder) continue;
    const association = entry && (await changes.get(entry.association));
    if (association) await changes.delete(association._doc);
    await changes.associate(folder, id, association ?? { _type: CHILD });
  }
}
