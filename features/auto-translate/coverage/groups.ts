import { type Branch, type Changes, type Collection, type Features, stableId } from 'dragoman-cms/feature';
import { configOf } from '../config.ts';
import { configKeyOf, localeConfigOf } from '../config-key.ts';
import { planFor } from '../plan.ts';
import { masterKey, PROGRESS, type Progress, progressId, progressOf } from '../records.ts';

/**
 * A coverage group: masters that ask for the same locales and already have the same ones. Coverage is computed for each
 * group, not for each master. A group holds only the masters' own config and nothing inherited, so it stays valid when
 * a type's definition or the project's locales change.
 */
export type CoverageGroup = {
  type: string;
  features: Features;
  /** Locales whose translation exists or has been begun. */
  has: string[];
  /** Locales that have progress, but get no translation while the master does not match `when`. */
  idle: string[];
};

/** A master's membership. `cohort` is the stored name for its group, and `key` is a hash of that group. */
type GroupMember = { branch: string; key: string; master: string; cohort: CoverageGroup };

/** One record for each master with `f:auto-translate` in force. */
export const GROUP_MEMBERS: Collection<GroupMember> = { name: 'translation-cohorts', indexes: [['branch', 'key']] };

/**
 * Assigns a node to its coverage group, or removes it if it is no longer a master. Writes only if that is a change. A
 * recount also marks as stale the translations that have missed a save, as status shows them.
 */
export async function assignGroup(changes: Changes, master: string, { isRecount = false } = {}): Promise<void> {
  const { branch, records } = changes;
  const id = masterKey(branch, master);
  const before = await records.get(GROUP_MEMBERS, id);
  const group = await refreshGroup(changes, master, isRecount);
  if (!group) return before && records.delete(GROUP_MEMBERS, id);
  const key = stableId(group);
  if (key !== before?.key) records.put(GROUP_MEMBERS, id, { branch: branch.key, key, master, cohort: group });
}

/**
 * Computes a master's group from its progress records, staged ones included, and updates their config keys. Undefined
 * for a node without `f:auto-translate` in force.
 */
async function refreshGroup(
  { branch, records }: Changes,
  id: string,
  isRecount: boolean,
): Promise<CoverageGroup | undefined> {
  const [master, dictionary] = [await branch.find(id), await branch.dictionary()];
  if (!master || !configOf(dictionary.featuresOf(master))) return undefined;
  const { edition, isPaused } = await planFor(branch, master);
  const stored = (await progressOf(branch, id)).map((progress) => [progressId(branch, progress), progress] as const);
  const all = new Map([...stored, ...records.written(PROGRESS)]);
  const demand = configKeyOf(master);
  // No other write reaches the progress of a translation that has not followed its master, as while the feature was off.
  for (const [key, progress] of all) {
    const configKey = progress?.edition === edition ? demand : undefined;
    const isLeftBehind = (it: Progress): boolean =>
      isRecount && configKey !== undefined && it.seen !== master._system.changeset && it.state !== 'stale' && !it.fault;
    const isOutdated = progress?.master === id && (progress.demand !== configKey || isLeftBehind(progress));
    const current = isOutdated && (await records.get(PROGRESS, key));
    if (current)
      records.put(PROGRESS, key, {
        ...current,
        demand: configKey,
        state: isLeftBehind(current) ? 'stale' : current.state,
      });
  }
  const known = [...all.values()].flatMap((it) => (it?.master === id && it.edition === edition ? it : []));
  const made = new Set(known.filter(({ translationId }) => translationId).map(({ locale }) => locale));
  const locales = known.map(({ locale }) => locale).sort();
  return {
    type: master._type,
    features: localeConfigOf(master),
    has: locales.filter((locale) => !isPaused || made.has(locale)),
    idle: locales.filter((locale) => isPaused && !made.has(locale)),
  };
}

/** Yields each coverage group with its size. It skips through the index by key, reading one member of each group. */
export async function* groupsOf(branch: Branch): AsyncGenerator<CoverageGroup & { size: number }> {
  for (let key = ''; ; ) {
    const filter = { branch: branch.key, key: { $gt: key } };
    const [member] = await branch.store.query(GROUP_MEMBERS, { filter, sort: { key: 1 }, limit: 1 });
    if (!member) return;
    key = member.data.key;
    yield { ...member.data.cohort, size: await branch.store.count(GROUP_MEMBERS, { branch: branch.key, key }) };
  }
}
