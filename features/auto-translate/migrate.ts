/** Carries a change of the content model into translations. The merge is told what has moved, and so need not guess. */
import { isDeepStrictEqual as isSame } from 'node:util';
import {
  type Changes,
  type ContentNode,
  contentOf,
  type JsonObject,
  type Path,
  withContent,
} from 'dragoman-cms/feature';
import { targetOf } from 'dragoman-cms/features/translation';
import { AUTO_TRANSLATE } from './config.ts';
import { changeState, childState, type FieldState } from './merge/state.ts';
import type { Translation } from './merge/types.ts';
import { isFollowing, planFor } from './plan.ts';
import { reconcile } from './reconcile/reconcile.ts';
import { sharedContent } from './reconcile/stored.ts';
import { PROGRESS, progressId } from './records.ts';

/** A value that has been renamed, or without `to` dropped. */
type Move = { from: Path; to?: Path };

/** Gives changed properties, and leaves those that it was given. With `fills: false` it only renames and drops. */
export type PropertyChange = (
  content: JsonObject,
  options?: { fills?: boolean },
) => { content: JsonObject; moves: Move[] };

/**
 * Applies a change that the master has just had to a translation and its approved copy, with their hand edits and
 * locks. A translation that follows its master gets a filled value from the merge, so that text is translated.
 */
export async function migrateTranslation(given: Changes, id: string, change: PropertyChange): Promise<void> {
  const changes = given.as(AUTO_TRANSLATE);
  const node = await changes.get(id);
  const target = targetOf(node);
  const progress = target && (await changes.records.get(PROGRESS, progressId(changes.branch, target)));
  if (target && progress?.translationId === id) {
    const plan = await planFor(changes, await changes.get(target.master));
    const options = { fills: !isFollowing(plan, target) };
    const shared = ({ base, content, state }: Translation): Translation => {
      const changed = change(content, options);
      const changedBase = change(base, options);
      // A value that a person has deleted has a state, but only the base has the value.
      const deleted = changedBase.moves.filter(({ from }) => from.every((step) => typeof step === 'string'));
      return {
        base: sharedContent(plan, changedBase.content),
        content: sharedContent(plan, changed.content),
        state: withMoves(state, [...changed.moves, ...deleted]),
      };
    };
    await reconcile(changes, plan, target, { migrate: { shared, own: (it) => change(contentOf(it)).content } });
    return;
  }
  const { content } = change(contentOf(node));
  if (!isSame(content, contentOf(node))) await changes.update(id, withContent(node, content));
  const approved = await changes.findApproved(id);
  if (approved) await changes.amendApproved(id, change(contentOf(approved)).content, approved._type);
}

/** The same for what `readerCopy` gave. `changeset` is the version of the master that it answers from now on. */
export function migrateReaderCopy(
  copy: { content: JsonObject; state: JsonObject },
  change: PropertyChange,
  { changeset, fills }: { changeset: string; fills: boolean },
): { content: JsonObject; state: JsonObject } {
  const { content, moves } = change(copy.content, { fills });
  const fields = withMoves((copy.state.fields ?? {}) as FieldState, moves);
  return { content, state: JSON.parse(JSON.stringify({ changeset, fields })) };
}

/** How many texts at or beneath these paths of a master are translated. */
export async function countTexts(changes: Changes, master: ContentNode, paths: Path[]): Promise<number> {
  const plan = await planFor(changes, master);
  if (!plan.config) return 0;
  const texts = plan.rulesFor(sharedContent(plan, master)).texts();
  return texts.filter(({ path }) => paths.some((outer) => outer.every((step, at) => path[at] === step))).length;
}

function withMoves(state: FieldState, moves: Move[]): FieldState {
  return moves.reduce((tree, { from, to }) => {
    const moved = from.reduce(childState, tree);
    if (Object.keys(moved).length === 0) return tree;
    const rest = changeState(tree, from, () => ({}));
    return to ? changeState(rest, to, () => moved) : rest;
  }, state);
}
