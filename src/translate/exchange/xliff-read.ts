import { tokensMatch, toPieces } from '../../shared/tagged.ts';
import { type InlineContent, segmentReader } from './inline.ts';
import type { ReturnedUnit, ReturnedXliffFile } from './xliff.ts';
import { childrenOf, elementsOf, openXml, textIn, type XmlElement } from './xml-read.ts';

const APPROVED = ['final', 'signed-off', 'reviewed'];

/** `states` has one entry for each segment; `filled` says of each whether it has a translation. */
type UnitContent = { source: InlineContent; target: InlineContent; states: string[]; filled: boolean[] };

/** Reads XLIFF 1.2 or 2, a file at a time. A document that is not well-formed is refused before the first. */
export async function readXliff(
  bytes: Buffer,
  encoding?: string,
): Promise<{ files: AsyncIterable<ReturnedXliffFile>; assumed: string[] }> {
  const { text, assumed } = await openXml(bytes, 'xliff', ['file'], encoding);
  return { files: filesOf(text), assumed };
}

async function* filesOf(text: string): AsyncGenerator<ReturnedXliffFile> {
  for await (const file of elementsOf(text, 'xliff', ['file'])) {
    const { original = '', 'target-language': to } = file.attributes;
    yield { original, to: to ?? file.parent?.attributes.trgLang, units: unitsIn(file).map(toUnit) };
  }
}

function unitsIn(parent: XmlElement): XmlElement[] {
  return childrenOf(parent, 'body', 'group', 'trans-unit', 'unit').flatMap((child) =>
    child.name.endsWith('unit') ? child : unitsIn(child),
  );
}

function toUnit(unit: XmlElement): ReturnedUnit {
  const { id = '', resname, name = resname ?? '' } = unit.attributes;
  const sides = unit.name === 'unit' ? contentOfUnit(unit) : contentOfTransUnit(unit);
  const read = segmentReader();
  const [source, target] = [read(sides.source), read(sides.target)];
  const states = sides.states.map((state) => state.toLowerCase());
  const isApproved = states.every((state) => APPROVED.includes(state));
  const isTranslated = states.every((state) => state === 'translated' || APPROVED.includes(state));
  // Tools fill an untranslated target with its source.
  const isCopy = target.text === source.text && states.every((it) => /^(|new|initial|needs-translation)$/.test(it));
  return {
    id,
    name,
    source: source.text,
    target: sides.filled.includes(true) && !isCopy ? target.text : undefined,
    state: isApproved ? 'approved' : isTranslated ? 'translated' : 'draft',
    isIndented: target.isIndented,
    isPartial: sides.filled.includes(true) && sides.filled.includes(false),
    keepsTokens: tokensMatch(toPieces(source.text), toPieces(target.text)),
    line: unit.line,
  };
}

/** Reads an XLIFF 1.2 unit. A tool that segments it marks the segments inside `target`, and leaves `source` whole. */
function contentOfTransUnit(unit: XmlElement): UnitContent {
  const [[source], [target]] = [childrenOf(unit, 'source'), childrenOf(unit, 'target')];
  const isSegment = (child: InlineContent[number] | undefined): child is XmlElement =>
    typeof child === 'object' && child.attributes.mtype === 'seg';
  const content = target?.children ?? [];
  const segments = content.filter(isSegment);
  const { approved } = unit.attributes;
  const state = target?.attributes.state ?? '';
  return {
    source: source?.children ?? [],
    target: content.flatMap((child, at) => (isSegment(child) && isSegment(content[at - 1]) ? ['\n', child] : child)),
    states: [approved === 'yes' ? 'final' : state],
    filled: segments.length > 0 ? segments.map(hasContent) : [hasContent(target)],
  };
}

/** Reads an XLIFF 2 unit. A tool may have split its segment into several, and reordered their targets with `order`. */
function contentOfUnit(unit: XmlElement): UnitContent {
  const parts = childrenOf(unit, 'segment', 'ignorable').map((part, at) => {
    const [[source], [target]] = [childrenOf(part, 'source'), childrenOf(part, 'target')];
    const isSegment = part.name === 'segment';
    const order = Number(target?.attributes.order ?? at + 1);
    return { source, target: target ?? (isSegment ? undefined : source), order, isSegment };
  });
  const segments = childrenOf(unit, 'segment');
  const ordered = parts.toSorted((a, b) => a.order - b.order);
  return {
    source: parts.flatMap(({ source }) => source?.children ?? []),
    target: ordered.flatMap(({ target, isSegment }, at) => [
      isSegment && ordered[at - 1]?.isSegment ? '\n' : '',
      ...(target?.children ?? []),
    ]),
    states: segments.length > 0 ? segments.map(({ attributes }) => attributes.state ?? '') : [''],
    filled: parts.filter(({ isSegment }) => isSegment).map(({ target }) => hasContent(target)),
  };
}

function hasContent(element: XmlElement | undefined): boolean {
  if (!element) return false;
  return textIn(element).trim() !== '' || element.children.some((it) => typeof it !== 'string' && it.name !== 'mrk');
}
