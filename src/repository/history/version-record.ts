/**
 * How versions are stored. A version is whole, or a delta from the version before it. A *chain* is a whole version and
 * the deltas that follow it. A save makes its delta from the node that it replaces, so it reads no version.
 */
import { createHash } from 'node:crypto';
import { changesetNumber } from '../../base/system.ts';
import type { Collection } from '../../store/store.ts';
import type { ContentNode } from '../node.ts';
import { createDelta, type Delta } from './delta.ts';

/** `of` is the id of the node's record, and `number` the number in the version's changeset. */
type VersionKey = { of: string; number: number };

export type WholeVersion = VersionKey & { node: ContentNode; delta?: undefined };

/** A delta always has the attachments of its base, so retention finds every file in use among the whole versions. */
export type DeltaVersion = VersionKey & {
  node: Pick<ContentNode, '_system'>;
  /** Turns the `textOf` of the version with the changeset `base` into this one's, whose `checksumOf` is `checksum`. */
  delta: Delta;
  base: string;
  checksum: string;
  /** The number at which its chain starts. */
  start: number;
};

export type VersionRecord = WholeVersion | DeltaVersion;

export const VERSIONS: Collection<VersionRecord> = { name: 'versions', indexes: [['of', 'number']] };

/** The chain that ends in a node's newest version: its first number, and the characters in its deltas. */
export type Chain = { start: number; size: number };

/** Bounds the records that reading one version takes. */
const MAX_CHAIN_LENGTH = 32;
/** For a node with fewer characters, a delta would save next to nothing. */
const MIN_DELTA_LENGTH = 512;

/** A node's JSON without `_system`, which an approval changes without making a version. */
export function textOf({ _system, ...rest }: ContentNode): string {
  return JSON.stringify(rest);
}

export function checksumOf(text: string): string {
  return createHash('sha1').update(text).digest('base64url').slice(0, 11);
}

/** The ids of the blobs that a version or a node has as attachments. */
export function filesOf(node: Pick<ContentNode, '_system' | '_attachments'>): string[] {
  return Object.values(node._attachments ?? {}).map(({ objectId }) => objectId);
}

export function wholeVersion(of: string, node: ContentNode): WholeVersion {
  return { of, number: changesetNumber(node._system.changeset), node };
}

/**
 * The record for a new version, and its chain unless it is whole. `previous` is the node that it replaces. A chain ends
 * before its deltas outgrow the node, so reading a version never takes much more than two copies of it.
 */
export function encodeVersion(
  of: string,
  node: ContentNode,
  previous?: { node: ContentNode; chain?: Chain },
  text = textOf(node),
): { version: VersionRecord; chain?: Chain } {
  const whole = { version: wholeVersion(of, node) };
  if (!previous || String(filesOf(node)) !== String(filesOf(previous.node))) return whole;
  const { number } = whole.version;
  const base = previous.node._system.changeset;
  const { start, size } = previous.chain ?? { start: changesetNumber(base), size: 0 };
  if (number - start >= MAX_CHAIN_LENGTH) return whole;
  if (text.length < MIN_DELTA_LENGTH) return whole;
  const delta = createDelta(textOf(previous.node), text);
  const chain = { start, size: size + JSON.stringify(delta).length };
  if (chain.size >= text.length) return whole;
  const checksum = checksumOf(text);
  return { version: { of, number, node: { _system: node._system }, delta, base, checksum, start }, chain };
}
