import type { Chunk, TextRun } from '../core/parts.ts';

/** A paragraph with the markup that is its own, such as `<h2>` and `</h2>`, or `## `. */
export interface Block {
  /** All between the previous block and this one. */
  gap: string;
  open: string;
  run: TextRun;
  close: string;
  /** What it stands in, its own markup aside. */
  place: string;
}

export interface Outline {
  blocks: Block[];
  /** All after the last block. */
  tail: string;
}

export function outlineOf(chunks: readonly Chunk[]): Outline {
  const blocks: Block[] = [];
  let gap = '';
  for (const chunk of chunks) {
    if (typeof chunk === 'string') gap += chunk;
    else {
      blocks.push({ gap, open: '', run: chunk, close: '', place: chunk.container });
      gap = '';
    }
  }
  const end = { gap };
  for (const [at, block] of blocks.entries()) takeOwnMarkup(block, blocks[at + 1] ?? end);
  return { blocks, tail: end.gap };
}

function takeOwnMarkup(block: Block, next: { gap: string }): void {
  const [, around, element] = /^(html.*)\/(p|h[1-6])$/.exec(block.place) ?? [];
  if (around) {
    const open = block.gap.slice(block.gap.lastIndexOf('<'));
    const close = next.gap.slice(0, `</${element}>`.length);
    if (!open.toLowerCase().startsWith(`<${element}`) || close.toLowerCase() !== `</${element}>`) return;
    Object.assign(block, { open, close, place: around });
  } else if (block.place === 'markdown') {
    block.open = block.gap.slice(block.gap.lastIndexOf('\n') + 1).replace(/^\ufeff/, '');
    block.close = /^(?: +#+|\r?\n(?:=+|--+))(?![^\r\n])/.exec(next.gap)?.[0] ?? '';
    // What is indented or quoted belongs to the blocks around it.
    block.place += /^[ \t>]*/.exec(block.open)?.[0];
  }
  block.gap = block.gap.slice(0, block.gap.length - block.open.length);
  next.gap = next.gap.slice(block.close.length);
}

export function spellBlock({ open, run, close }: Block): string {
  return open + run.raw + close;
}

export function spellOutline({ blocks, tail }: Outline): string {
  return blocks.map((block) => block.gap + spellBlock(block)).join('') + tail;
}

export function wordingOf({ run }: Block): string {
  return run.raw.replace(/\s+/g, ' ').trim();
}

/** In-page links follow their headings into each language, which is no edit. */
export function withoutAnchors(text: string): string {
  return text.replace(/(?<=\]\(|href=")#[^\s)"]*/g, '');
}

/** Equal for two blocks of a translation unless someone has edited one. */
export function keyOf(block: Block): string {
  return withoutAnchors(wordingOf(block));
}
