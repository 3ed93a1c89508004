import type { TextFile } from '../text-file.ts';
import { isLeaf, type Member, memberAt, membersOf, stringAt, type TreeFormat, type TreeNode } from './tree.ts';

/** A convention by which a message is an object, with fields for translators and tools beside its text. */
interface MessageShape {
  /** The key of the text, which every message has. */
  text: string;
  /** Further keys that hold text. */
  forms?: readonly string[];
  /** The keys that the program needs in every locale. */
  data: readonly string[];
  notes: readonly string[];
  placeholders?: readonly string[];
}

const SHAPES: readonly MessageShape[] = [
  // Browser extensions and Docusaurus.
  { text: 'message', data: ['placeholders'], notes: ['description'], placeholders: ['\\$[\\w@]+\\$', '\\$[1-9$]'] },
  // FormatJS.
  { text: 'defaultMessage', data: ['id'], notes: ['description'] },
  // Hugo and go-i18n.
  { text: 'translation', data: ['id'], notes: ['description'] },
  {
    text: 'other',
    forms: ['zero', 'one', 'two', 'few', 'many'],
    data: ['id', 'leftDelim', 'rightDelim'],
    notes: ['description', 'hash'],
  },
];

/**
 * Extends a format to tell the metadata of messages from their text. A convention applies only if the whole `source`
 * follows it: elsewhere `{message, description}` may be two texts of a dialog.
 */
export function withMetadata(format: TreeFormat, source: TextFile): TreeFormat {
  const parsed = format.parse(source);
  const objects = membersOf(parsed.root).filter(({ node }) => !isLeaf(node));
  const isWhole = objects.length === membersOf(parsed.root).length;
  const shape = SHAPES.find(
    (it) => objects.length > 0 && (isWhole || it.forms) && objects.every(({ node }) => fits(node, it)),
  );
  return {
    ...format,
    placeholders: shape?.placeholders,
    parse(file) {
      const tree = file === source ? parsed : format.parse(file);
      if (!shape || isLeaf(tree.root)) return tree;
      return { ...tree, root: { ...tree.root, members: tree.root.members.map((it) => annotated(it, shape)) } };
    },
  };
}

function fits(node: TreeNode, { text, forms = [], data, notes }: MessageShape): boolean {
  const known: unknown[] = [text, ...forms, ...data, ...notes];
  return memberAt(node, text) !== undefined && membersOf(node).every(({ key }) => known.includes(key));
}

function annotated(message: Member, { text, data, notes }: MessageShape): Member {
  const { node } = message;
  if (isLeaf(node)) return message;
  const describes = memberAt(node, text)?.key;
  const members = node.members.map((member): Member => {
    if (data.includes(String(member.key))) return { ...member, role: 'data', describes };
    return notes.includes(String(member.key)) ? { ...member, role: 'note', describes } : member;
  });
  return { ...message, context: stringAt(node, 'description') ?? message.context, node: { ...node, members } };
}
