import type { TextRun } from '../core/parts.ts';
import { placeholderFinder } from '../core/placeholders.ts';
import type { CutOptions, FormatName } from '../format.ts';
import { type Stretch, stretchesOf, stretchesOfJson } from './held-back.ts';
import { findMoves } from './moves.ts';
import { type Block, type Outline, withoutAnchors, wordingOf } from './outline.ts';
import { pairBlocks } from './pairing.ts';

/** A source as it was, and its translations by a person and by the machine. */
interface Past<Machine> {
  oldSource: Outline;
  edited: Outline;
  oldMachine: Machine;
}

type Split = (run: TextRun) => Stretch[];
/** The new spelling of held-back stretches, by their old one. */
type Changes = Map<string, string>;

/**
 * Where a paragraph of the source has kept its words and changed only what is held back, such as a link's address,
 * makes that change in the old source and in its translations, so that the paragraph counts as unchanged. A paragraph
 * is left as it is when the change has no sure place in the person's version of it.
 */
export function followMarkup<Machine extends Outline | undefined>(
  past: Past<Machine>,
  newSource: Outline,
  { format, placeholders }: Pick<CutOptions, 'placeholders'> & { format: FormatName },
): Past<Machine> {
  const find = placeholderFinder(placeholders);
  const split: Split = (run) => (format === 'rich-text' ? stretchesOfJson : stretchesOf)(run, find);
  const successors = findRespelled(past.oldSource.blocks, newSource.blocks, split);
  if (successors.size === 0) return past;

  const [source, edited] = [[...past.oldSource.blocks], [...past.edited.blocks]];
  const machine = [...(past.oldMachine?.blocks ?? [])];
  const guesses = machine.length === source.length ? machine.map(({ run }) => run) : [];
  for (const { from, to, start, end } of pairBlocks(source, edited, guesses)) {
    const old = source.slice(from, to);
    if (!old.some((block) => successors.has(block))) continue;
    const current = old.map((block) => ({ ...block, run: successors.get(block) ?? block.run }));
    const changes = changesBetween(old, current, split);
    if (!changes || (format !== 'html' && [...changes.values()].some(linksToHeading))) continue;
    const followed = withChanges(edited.slice(start, end), changes, split);
    if (!followed) continue;
    source.splice(from, to - from, ...current);
    edited.splice(start, end - start, ...followed);
    const alike = guesses.length > 0 && withChanges(machine.slice(from, to), changes, split);
    if (alike) machine.splice(from, to - from, ...alike);
  }
  return {
    oldSource: { ...past.oldSource, blocks: source },
    edited: { ...past.edited, blocks: edited },
    oldMachine: past.oldMachine && { ...past.oldMachine, blocks: machine },
  };
}

/** For each old block that the new source has only with other markup, what it has become. */
function findRespelled(old: readonly Block[], current: readonly Block[], split: Split): Map<Block, TextRun> {
  const moves = findMoves(old.map(wordingOf), current.map(wordingOf));
  const taken = new Set(moves);
  const [gone, added] = [old.filter((_, at) => moves[at] === undefined), current.filter((_, at) => !taken.has(at))];
  const wordsOf = ({ run }: Block): string =>
    split(run)
      .map(({ raw, held }) => (held ? `\0${held.kind}\0` : raw))
      .join('')
      .replace(/\s+/g, ' ')
      .trim();
  const places = findMoves(gone.map(wordsOf), added.map(wordsOf));
  return new Map(
    gone.flatMap((block, at) => {
      const successor = added[places[at] ?? -1];
      return successor ? [[block, successor.run]] : [];
    }),
  );
}

/** Undefined when two stretches that were alike now differ, as a translation may have them in any order. */
function changesBetween(old: readonly Block[], current: readonly Block[], split: Split): Changes | undefined {
  const spellings = heldIn(current, split);
  const changes: Changes = new Map();
  for (const [at, before] of heldIn(old, split).entries()) {
    const after = spellings[at];
    if (after === undefined || (changes.get(before) ?? after) !== after) return undefined;
    changes.set(before, after);
  }
  return new Map([...changes].filter(([before, after]) => before !== after));
}

/** Undefined when the blocks lack something that has changed. */
function withChanges(blocks: readonly Block[], changes: Changes, split: Split): Block[] | undefined {
  const present = new Set(heldIn(blocks, split));
  if (blocks.length > 0 && [...changes.keys()].some((before) => !present.has(before))) return undefined;
  const respell = ({ raw, held }: Stretch): string => (held && changes.get(held.spelling)) ?? raw;
  return blocks.map((block) => ({ ...block, run: { ...block.run, raw: split(block.run).map(respell).join('') } }));
}

function heldIn(blocks: readonly Block[], split: Split): string[] {
  return blocks.flatMap(({ run }) => split(run).flatMap(({ held }) => held?.spelling ?? []));
}

/** A heading has another anchor in each language, which only a new translation of the link finds. */
function linksToHeading(spelling: string): boolean {
  return withoutAnchors(spelling) !== spelling;
}
