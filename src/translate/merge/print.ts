/** Writes out a merged tree. What neither side has changed is copied from the translation byte for byte. */
import { append, type Part, serializeParts, type TextRun, textPart, translatedPart } from '../formats/core/parts.ts';
import { ENDS_WITHOUT_SPACE } from '../formats/core/segmented-value.ts';
import type { Arrangement, Merged } from './arrange.ts';
import { fromInlines, type Inline } from './inline.ts';
import type { Authorship } from './open.ts';
import { streamOfParts } from './stream.ts';
import { inlinesOf, type Tree, type TreeNode } from './tree.ts';

/** What is written for a sentence. `replaces` has the source's parts if `inline` is a new translation of them. */
export type Wording = { inline: Inline; span: Authorship; replaces?: Part[] };

/** Thrown when the merged text cannot be written in its format. */
export class Unprintable extends Error {}

const MARKER = /^(\s*)(?:(\d+)(?=[.)]\s)|[-*+•](?=\s))/;

export class Printer {
  /** The sentences that were written, in the order of the stream. */
  readonly written: { node: Merged; text: string; span: Authorship }[] = [];
  readonly printed = new Set<Merged>();
  readonly #arrangement: Arrangement;
  readonly #wordings: ReadonlyMap<Merged, Wording>;
  readonly #trees: readonly Tree[];
  readonly #separator: string;
  /** The nodes with a sentence to write, in them or beneath them. */
  readonly #filled = new Set<Merged>();

  /** `trees` are the translation and the new source. `separator` goes between top-level blocks by default. */
  constructor(
    arrangement: Arrangement,
    wordings: ReadonlyMap<Merged, Wording>,
    trees: readonly Tree[],
    separator: string,
  ) {
    this.#arrangement = arrangement;
    this.#wordings = wordings;
    this.#trees = trees;
    this.#separator = separator;
    for (const sentence of wordings.keys())
      for (let node: Merged | undefined = sentence; node && !this.#filled.has(node); node = node.parent)
        this.#filled.add(node);
  }

  /** Within what a person had dropped and that returns without its text, such as a cell, all blocks are written empty. */
  print(node: Merged = this.#arrangement.root): string {
    this.printed.add(node);
    const isRestored = !node.ours && !this.#filled.has(node);
    const children = node.children.filter(
      (child) => (isRestored && !newestOf(child).inline) || this.#stays(child, node),
    );
    if (newestOf(node).run) return this.#paragraph(node, children);
    const { open, close } = pick(node, (version) => version.open + version.close, this.#isMoved(node));
    const texts = children.map((child) => this.print(child));
    const marked = newestOf(node).kind === 'list' ? withMarkers(texts, node) : texts;
    const gaps = children.map((child, at) => (at === 0 ? '' : this.#gap(children[at - 1] as Merged, child, node)));
    return open + marked.map((text, at) => gaps[at] + text).join('') + close;
  }

  #isMoved({ ours, parent }: Merged): boolean {
    return !!ours?.parent && this.#arrangement.of(ours.parent) !== parent;
  }

  #stays(node: Merged, parent: Merged): boolean {
    const { base, ours, theirs } = node;
    const { kind, role, inline, hasSentences } = newestOf(node);
    if (kind === 'sentence') return this.#wordings.has(node);
    if (this.#filled.has(node)) return !inline || !base || !!theirs;
    const isPart = role === 'slot' || kind === 'text' || !(hasSentences || this.#filled.has(parent));
    // A block that one side has removed may stay for a sentence in it, and then needs its fixed parts.
    if (!theirs && base) return isPart && !parent.theirs;
    if (!ours && base && theirs)
      return parent.ours ? base.key !== theirs.key && !theirs.hasSentences : role === 'slot' || !theirs.hasSentences;
    const isEmptied = (ours ?? theirs)?.hasSentences && (theirs ?? ours)?.hasSentences;
    return role === 'slot' || !isEmptied || this.#hasMark(node);
  }

  #hasMark(node: Merged): boolean {
    return node.children.some((child) =>
      newestOf(child).kind === 'mark' ? this.#stays(child, node) : this.#hasMark(child),
    );
  }

  /**
   * Chooses which version (base, ours or theirs) supplies the separator between two siblings. It prefers one in which
   * they are adjacent too.
   */
  #follower(previous: Merged, node: Merged, parent: Merged, spell: (node: TreeNode) => string): TreeNode | undefined {
    const isOwn = (version: TreeNode | undefined): version is TreeNode =>
      !!version?.parent && version.index > 0 && this.#arrangement.of(version.parent) === parent;
    const [base, ours, theirs] = (['base', 'ours', 'theirs'] as const).map((version) =>
      isOwn(node[version]) && node[version].parent?.children[node[version].index - 1] === previous[version]
        ? node[version]
        : undefined,
    );
    if (ours ?? theirs) return pick({ base: base ?? theirs, ours, theirs }, spell);
    const after = (version: TreeNode | undefined): TreeNode | undefined => version?.parent?.children[version.index + 1];
    const near = [node.ours, after(previous.ours), node.theirs, after(previous.theirs)].filter(isOwn);
    // Prefers the longer separator: a blank line keeps two blocks apart, where a single line break might join them.
    return near.sort((a, b) => spell(b).length - spell(a).length)[0];
  }

  #gap(previous: Merged, node: Merged, parent: Merged): string {
    const follower = this.#follower(previous, node, parent, ({ gap }) => gap);
    return follower?.gap ?? newestOf(parent).separator ?? (newestOf(parent).kind === 'root' ? this.#separator : '');
  }

  #paragraph(node: Merged, children: readonly Merged[]): string {
    const block = node.parent as Merged;
    // A heading that has become a paragraph, or the reverse, counts as moved.
    const isMoved = this.#isMoved(node) || pick(block, ({ role = '' }) => role).role !== block.ours?.role;
    const version = pick(node, shellOf, isMoved);
    const run = version.run as TextRun;
    const spellGap = ({ inline }: TreeNode): string => serializeParts(inline?.gap ?? []);
    const source: Part[] = [];
    const inlines: Inline[] = [];
    for (const [at, child] of children.entries()) {
      this.printed.add(child);
      const wording = this.#wordings.get(child);
      const own = wording?.inline ?? (pick(child, ({ key }) => key).inline as Inline);
      if (wording) this.written.push({ node: child, text: streamOfParts(own.parts), span: wording.span });
      // Text that comes to stand somewhere else may need other escapes there.
      const isInPlace = !child.ours || (!isMoved && !this.#isMoved(child) && (at > 0 || child.ours.index === 0));
      const inline = isInPlace ? own : { ...own, parts: unescaped(own.parts) };
      const follower =
        at === 0
          ? pick(node, (run) => spellGap(run.children[0] ?? run)).children[0]
          : this.#follower(children[at - 1] as Merged, child, node, spellGap);
      let gap = follower?.inline?.gap ?? (at === 0 ? [] : [textPart(' ')]);
      // Whether a space follows a sentence depends on its language, unless the translation has this gap already.
      const followsSentence = this.#wordings.has(children[at - 1] as Merged);
      if (followsSentence && follower !== child.ours && gap.every(({ text }) => text === ' '))
        gap = ENDS_WITHOUT_SPACE.test(streamOfParts(inlines.at(-1)?.parts ?? [])) ? [] : [textPart(' ')];
      inlines.push({ ...inline, gap });
      append(source, wording?.replaces ?? own.parts);
    }
    const joined = [...fromInlines(inlines), ...(pick(node, ({ tail = [] }) => serializeParts(tail)).tail ?? [])];
    const parts = joined.map((part) => this.#withInner(part));
    // Writing a paragraph anew may tidy it, so one that a version has already is copied.
    const same = [node.ours, node.theirs].find(
      (it) => it && shellOf(it) === shellOf(version) && spellParts(it) === serializeParts(parts),
    );
    if (same && !parts.some((part) => part.isTranslated)) return (same.run as TextRun).raw;
    // A serializer checks the markup against the source's. Here that is whatever markup the merge has chosen.
    const expected = [...parts.filter(({ kind }) => kind !== 'text'), ...source.filter(({ kind }) => kind === 'text')];
    const text = run.serializer.write(parts, expected);
    if (text === undefined) throw new Unprintable();
    return text;
  }

  #withInner(part: Part): Part {
    const inner = this.#trees.map(({ inners }) => inners.get(part.inner ?? [])).find(Boolean);
    if (!inner) return part;
    const merged = this.#arrangement.of(inner);
    const { base, ours, theirs } = merged;
    // If a person has added or emptied an attribute, the source's changes to the tag have no sure place.
    if (base && ours && theirs && ours.children.length !== base.children.length && base.open !== theirs.open)
      throw new Unprintable();
    const raw = this.print(merged);
    return raw === part.raw ? part : { ...part, raw };
  }
}

function newestOf({ base, ours, theirs }: Merged): TreeNode {
  return (theirs ?? ours ?? base) as TreeNode;
}

/** The three-way choice: the source's version if the source has changed it, or else the translation's. */
function pick(
  { base, ours, theirs }: Omit<Merged, 'children'>,
  spell: (node: TreeNode) => string,
  isMoved = false,
): TreeNode {
  const isChanged = isMoved || !base || (!!theirs && spell(base) !== spell(theirs));
  return ((isChanged ? theirs : ours) ?? ours ?? theirs ?? base) as TreeNode;
}

/** A paragraph without its text. In rich text that is its node's type and attributes. */
function shellOf({ run }: TreeNode): string {
  return run?.serializer.write([translatedPart('x')], []) ?? '';
}

function spellParts({ children, tail = [] }: TreeNode): string {
  return serializeParts([...fromInlines(inlinesOf(children)), ...tail]);
}

/** The same parts with their text as if it had just been translated, so that the serializer escapes it anew. */
function unescaped(parts: readonly Part[]): Part[] {
  const result: Part[] = [];
  for (const part of parts) {
    // The segmenter makes a bar a part of its own. An ICU count is text that stands for `#`.
    const isText = part.text === '|' || (part.kind === 'text' && !('example' in part));
    if (!isText) result.push(part);
    else result.push(translatedPart((result.at(-1)?.isTranslated ? result.pop()?.text : '') + part.text));
  }
  return result;
}

/** Gives a list's items one kind of bullet, or numbers them through, if the source and the translation both do. */
function withMarkers(items: readonly string[], { base, ours, theirs }: Merged): readonly string[] {
  const markersOf = (list: TreeNode | undefined): string[] =>
    list?.children.map(({ open }) => MARKER.exec(open)?.[0].trim() ?? '') ?? [];
  const [old, own, current] = [markersOf(base), markersOf(ours), markersOf(theirs)];
  const markers = own.length > 0 && old[0] === current[0] ? own : current;
  const [first = ''] = markers;
  const isNumbered = /\d/.test(first);
  const counts = (list: string[]): boolean => list.every((marker, at) => Number(marker) === Number(list[0]) + at);
  const isRegular = isNumbered ? counts(own) && counts(current) : markers.every((marker) => marker === first);
  if (!isRegular) return items;
  return items.map((item, at) =>
    item.replace(MARKER, (found, indent, digits) =>
      isNumbered === !!digits ? indent + (digits ? Number(first) + at : first) : found,
    ),
  );
}
