import { DragomanError, defineInterceptor } from 'dragoman-cms/feature';
import { addEntry, CHILD, entryOf, filedIdOf, removeEntry } from './entries.ts';
import { nameOf } from './names.ts';

/** Adds or removes a folder entry when an `a:child` association is created or deleted. */
export const indexChildAssociations = defineInterceptor({
  on: ['create', 'delete'],
  when: ({ node, dictionary }) =>
    node._is_association === true && dictionary.lineage(node._type).some(({ _qname }) => _qname === CHILD),
  async run({ operation, node, dictionary, changes }, next) {
    await next();
    if (operation === 'delete') {
      const entry = await entryOf(changes, String(node.target));
      if (entry?.association === node._doc) removeEntry(changes, entry);
      return;
    }
    const [folder, child] = [await changes.get(String(node.source)), await changes.get(String(node.target))];
    const translation = [folder, child].find((it) => filedIdOf(it) !== it._doc);
    if (translation) {
      throw new DragomanError('invalid', `A translation shares the place of its master, ${filedIdOf(translation)}`);
    }
    const name = nameOf(child, dictionary.featuresOf(child));
    await addEntry(changes, { folder: folder._doc, name, node: child._doc, association: node._doc });
  },
});

/** Renames a node's folder entry when its title or file name changes. */
export const renameEntryOnWrite = defineInterceptor({
  on: ['update', 'touch'],
  when: ({ operation, node, features, before, featuresBefore }) =>
    operation === 'touch' || nameOf(node, features) !== nameOf(before ?? node, featuresBefore),
  async run({ node, dictionary, changes }, next) {
    await next();
    const entry = await entryOf(changes, node._doc);
    const name = nameOf(node, dictionary.featuresOf(node));
    if (!entry || entry.name === name) return;
    removeEntry(changes, entry);
    await addEntry(changes, { ...entry, name });
  },
});
