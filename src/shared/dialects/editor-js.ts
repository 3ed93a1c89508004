import { isObject, type JsonObject, type JsonValue } from '../json.ts';
import { type Dialect, hasOnly, isListOf, typeOf } from './dialect.ts';

const KNOWN_TOOL = /^(?:paragraph|header|list|checklist|quote|table|warning|image|embed|code|raw|delimiter|linkTool)$/i;

/** Editor.js: `{time, blocks, version}`, or the blocks alone. It has no leaves: all text is in fields, as HTML. */
export const editorJs: Dialect = {
  name: 'Editor.js',
  recognizes: (value) =>
    isObject(value) ? hasOnly(value, ['time', 'blocks', 'version']) && areBlocks(value.blocks) : areBlocks(value),
  childrenKey: 'blocks',
  textKey: 'text',
  bareLeaf: { text: '' },
  structure: /^tunes$/,
  isProse: () => false,
  isUnmarked: () => true,
  isParagraph: () => false,
  htmlFields: /^(?:text|caption|content|items|message)$/,
};

/** Page builders store `{type, data}` too. Without one of the standard tools, their fields stay separate. */
function areBlocks(value: JsonValue | undefined): boolean {
  return isListOf(value, isBlock) && value.some((block) => KNOWN_TOOL.test(typeOf(block)));
}

function isBlock(block: JsonObject): boolean {
  // PHP writes an empty object, such as a delimiter's, as `[]`.
  const hasData = isObject(block.data) || (Array.isArray(block.data) && block.data.length === 0);
  return hasData && /^\S+$/.test(typeOf(block)) && hasOnly(block, ['id', 'type', 'data', 'tunes']);
}
