import { isObject, type JsonObject, type JsonValue } from '../json.ts';
import { type Dialect, listAt, MAX_OVERLAP, type OnLeaf } from './dialect.ts';

/**
 * Draft.js: `{blocks, entityMap}`. A block has one text, with ranges for its styles and entities, counted in code
 * points. In the tree, a block has `inline` children instead: leaves, and a node for each entity with its leaves inside.
 * That node holds the entity itself and not its key, because Draft.js numbers the entities anew on each save.
 */
export const draftJs: Dialect = {
  name: 'Draft.js',
  recognizes: (value) =>
    isObject(value) &&
    typeof value.entityMap === 'object' &&
    Array.isArray(value.blocks) &&
    value.blocks.every((block) => isObject(block) && typeof block.text === 'string'),
  rootKeys: ['blocks'],
  childrenKey: 'inline',
  textKey: 'text',
  bareLeaf: { text: '', styles: [] },
  structure: /^(?:entityMap|entity|leaves|styles)$/,
  isProse: (leaf) => !listAt(leaf, 'styles').includes('CODE'),
  isUnmarked: (leaf) => listAt(leaf, 'styles').length === 0,
  tree: { from: toTree, toDocument },
};

type TextRun = { text: string; styles: string[]; key?: string };
type Range = { offset: number; length: number };
type EntityRange = Range & { key?: JsonValue };

function toTree(document: JsonValue, onLeaf?: OnLeaf): JsonValue | undefined {
  if (!isObject(document)) return document;
  const entities = new Map(Object.entries(document.entityMap ?? {}));
  const blocks: JsonObject[] = [];
  for (const block of listAt(document, 'blocks').filter(isObject)) {
    const runs = runsOf(block, entities);
    if (!runs) return undefined;
    blocks.push(withRanges(block, { text: '', inline: inlineOf(block, runs, entities, onLeaf) }, [], []));
  }
  return { ...document, blocks };
}

/** Leaves out a list of ranges that is empty and that the block never had. */
function withRanges(block: JsonObject, rest: JsonObject, styles: JsonValue[], entities: JsonValue[]): JsonObject {
  return {
    ...block,
    ...rest,
    ...((block.inlineStyleRanges || styles.length > 0) && { inlineStyleRanges: styles }),
    ...((block.entityRanges || entities.length > 0) && { entityRanges: entities }),
  };
}

function inlineOf(
  block: JsonObject,
  runs: readonly TextRun[],
  entities: ReadonlyMap<string, JsonValue>,
  onLeaf?: OnLeaf,
): JsonObject[] {
  const inline: JsonObject[] = [];
  let [leaves, lastKey]: [JsonObject[], string | undefined] = [inline, undefined];
  for (const { text, styles, key } of runs) {
    if (key !== lastKey) {
      const entity = key === undefined ? undefined : entities.get(key);
      leaves = isObject(entity) ? [] : inline;
      if (isObject(entity)) inline.push(entityNode(entity, leaves, block));
      lastKey = key;
    }
    const leaf = { text, styles };
    onLeaf?.(leaf, block, 'text');
    leaves.push(leaf);
  }
  return inline;
}

/** The text of a link is translated. That of a mention or a token is not, nor is the filler under an image. */
function entityNode({ data, ...entity }: JsonObject, leaves: JsonObject[], block: JsonObject): JsonObject {
  const isMention = /mention/i.test(String(entity.type));
  const hasProse = block.type !== 'atomic' && (entity.mutability === 'MUTABLE' || /link/i.test(String(entity.type)));
  if (hasProse && !isMention) return { type: 'link', entity, data, inline: leaves };
  return { type: isMention ? 'mention' : 'embed', entity, data, leaves };
}

/** Cuts a block's text wherever a range starts or ends. What reaches past the text, or names no entity, is ignored. */
function runsOf(block: JsonObject, entities: ReadonlyMap<string, JsonValue>): TextRun[] | undefined {
  const characters = [...String(block.text)];
  const clamp = (offset: number): number => Math.min(Math.max(Math.trunc(offset) || 0, 0), characters.length);
  const edges = new Map<number, JsonObject[]>([[characters.length, []]]);
  const ranges = [...listAt(block, 'inlineStyleRanges'), ...listAt(block, 'entityRanges')].filter(isObject);
  for (const range of ranges) {
    if (typeof range.style !== 'string' && !entities.has(String(range.key))) continue;
    for (const edge of [clamp(Number(range.offset)), clamp(Number(range.offset) + Number(range.length))]) {
      if (!edges.get(edge)?.push(range)) edges.set(edge, [range]);
    }
  }
  const active = new Set<JsonObject>();
  const runs: TextRun[] = [];
  let start = 0;
  for (const [end, toggled] of [...edges].sort(([a], [b]) => a - b)) {
    if (end > start) {
      const styles = new Set([...active].flatMap(({ style }) => (typeof style === 'string' ? [style] : [])));
      const key = [...active].findLast(({ style }) => typeof style !== 'string')?.key?.toString();
      runs.push({ text: characters.slice(start, end).join(''), styles: [...styles].sort(), key });
    }
    for (const range of toggled) if (!active.delete(range)) active.add(range);
    if (active.size > MAX_OVERLAP) return undefined;
    start = end;
  }
  return runs;
}

function toDocument(tree: JsonValue): JsonValue {
  if (!isObject(tree)) return tree;
  const uses = new Map<EntityRange, JsonObject>();
  const blocks = listAt(tree, 'blocks')
    .filter(isObject)
    .map((block) => toBlock(block, uses));
  const entities = assignKeys(uses, new Map(Object.entries(tree.entityMap ?? {})));
  const entityMap = Array.isArray(tree.entityMap) ? [...entities.values()] : Object.fromEntries(entities);
  return { ...tree, blocks, entityMap: tree.entityMap === null && entities.size === 0 ? null : entityMap };
}

/** Adds the block's entity ranges, which have no keys yet, to `uses`. */
function toBlock({ inline, ...block }: JsonObject, uses: Map<EntityRange, JsonObject>): JsonObject {
  const styles = new Map<JsonValue, Range[]>();
  const entityRanges: EntityRange[] = [];
  let [text, offset] = ['', 0];
  const write = (nodes: readonly JsonValue[], entity?: JsonObject): void => {
    let range: EntityRange | undefined;
    for (const node of nodes.filter(isObject)) {
      if (isObject(node.entity)) {
        // Ranges cannot nest, so an entity inside a link divides it.
        const { data } = node;
        write([...listAt(node, 'inline'), ...listAt(node, 'leaves')], { ...node.entity, ...(data && { data }) });
        range = undefined;
        continue;
      }
      const { length } = [...String(node.text)];
      if (length === 0) continue;
      for (const style of listAt(node, 'styles')) {
        const last = styles.get(style)?.at(-1);
        if (last && last.offset + last.length === offset) last.length += length;
        else if (!styles.get(style)?.push({ offset, length })) styles.set(style, [{ offset, length }]);
      }
      if (range) range.length += length;
      else if (entity) {
        range = { offset, length };
        entityRanges.push(range);
        uses.set(range, entity);
      }
      text += node.text;
      offset += length;
    }
  };
  write(Array.isArray(inline) ? inline : []);
  const styleRanges = [...styles].flatMap(([style, ranges]) => ranges.map((range) => ({ ...range, style })));
  return withRanges(block, { text }, styleRanges, entityRanges);
}

/**
 * Gives each range the key of an equal entity in `entities`. An entity that has changed, as when its caption was
 * translated, takes the place of one of its type that is no longer used. Returns the entities with these changes.
 */
function assignKeys(uses: Map<EntityRange, JsonObject>, entities: Map<string, JsonValue>): Map<string, JsonValue> {
  const unused = new Set(entities.keys());
  const keysBy = (spell: (entity: JsonObject) => string): Map<string, string[]> => {
    const keys = new Map<string, string[]>();
    for (const key of [...unused].reverse()) {
      const entity = entities.get(key);
      if (isObject(entity) && !keys.get(spell(entity))?.push(key)) keys.set(spell(entity), [key]);
    }
    return keys;
  };
  const spell = ({ type, mutability, data }: JsonObject): string => JSON.stringify([type, mutability, data]);
  const taken = new Map<string, string>();
  const take = (range: EntityRange, entity: JsonObject, key: string): void => {
    range.key = /^\d+$/.test(key) ? Number(key) : key;
    entities.set(key, entity);
    unused.delete(key);
    taken.set(spell(entity), key);
  };
  const equal = keysBy(spell);
  for (const [range, entity] of uses) {
    const key = equal.get(spell(entity))?.pop() ?? taken.get(spell(entity));
    if (key !== undefined) take(range, entity, key);
  }
  const spare = keysBy(({ type }) => String(type));
  for (const [range, entity] of uses) {
    if (range.key !== undefined) continue;
    let next = entities.size;
    while (entities.has(String(next))) next++;
    take(range, entity, spare.get(String(entity.type))?.pop() ?? taken.get(spell(entity)) ?? String(next));
  }
  return entities;
}
