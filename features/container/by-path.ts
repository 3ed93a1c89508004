import { type Changes, checkLimit, DragomanError, defineInterceptor } from 'dragoman-cms/feature';
import { CHILD, CONTAINER, childNamed, filedIdOf, ROOT, resolvePath } from './entries.ts';
import { FILENAME, stepsOf } from './names.ts';

/** The request parameters that give a new node a location. */
const LOCATION_PARAMETERS = ['parentFolderPath', 'filePath', 'fileName', 'rootNodeId'];

/** Puts a new node in the folder that the request's parameters name, creating any folders that are missing. */
export const createAtPath = defineInterceptor({
  on: ['create'],
  when: ({ by, node, caller, changes }) =>
    !by && !changes.isUndo && !node._is_association && LOCATION_PARAMETERS.some((name) => caller.params?.[name]),
  async run({ node, caller, dictionary, changes }, next) {
    const { parentFolderPath, filePath, fileName, rootNodeId, ...others } = caller.params ?? {};
    const _type = others.associationTypeString ?? others.associationType ?? CHILD;
    if (!dictionary.subtypes(CHILD).includes(_type)) {
      throw new DragomanError('invalid', `A path is made of ${CHILD} and its subtypes, not of "${_type}"`);
    }
    // The Cloud CMS driver sends its `filepath` option as `fileName`.
    const file = stepsOf(filePath || fileName);
    const filename = file.pop();
    if (filename) node._features[FILENAME] = { filename };
    await next();
    const start = filedIdOf(await changes.get(rootNodeId || ROOT));
    const folder = await makeFolders(changes, start, [...stepsOf(filePath ? '' : parentFolderPath), ...file]);
    await changes.associate(folder, node._doc, { _type });
  },
});

/** Like `mkdir -p`. Returns the `_doc` of the last folder. */
async function makeFolders(changes: Changes, start: string, steps: string[]): Promise<string> {
  checkLimit(changes.branch.limits, 'depth', steps.length);
  const make = async (parent: string, title: string): Promise<string> => {
    const { _doc } = await changes.create({ title, _features: { [CONTAINER]: {}, [FILENAME]: { filename: title } } });
    await changes.associate(parent, _doc, { _type: CHILD });
    return _doc;
  };
  let folder = start;
  for (const step of steps) folder = (await childNamed(changes, folder, step)) ?? (await make(folder, step));
  return folder;
}

/** With `?path=`, a read returns the node at that path below the addressed node. */
export const readAtPath = defineInterceptor({
  on: ['read'],
  when: ({ caller }) => Boolean(caller.params?.path),
  async run(context, next) {
    const { branch, caller, node } = context;
    const id = await resolvePath(branch, filedIdOf(node), stepsOf(caller.params?.path));
    await next();
    context.node = await branch.askedWith({ path: undefined }).read(id);
  },
});
