import { type Branch, type Changes, type Collection, type Features, stableId } from 'dragoman-cms/feature';
import { configOf } from '../config.ts';
import { configKeyOf, localeConfigOf } from '../config-key.ts';
import { planFor } from '../plan.ts';
import { masterKey, PROGRESS, progressId, progressOf } from '../records.ts';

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

/** Assigns a node to its coverage group, or removes it if it is no longer a master. Writes only if that is a change. */
export async function assignGroup(changes: Changes, master: string): Promise<void> {
  const { branch, records } = changes;
  const id = masterKey(branch, master);
  const before = await records.get(GROUP_MEMBERS, id);
  const group = await refreshGroup(changes, master);
  if (!group) return before && records.delete(GROUP_MEMBERS, id);
  const key = stableId(group);
  if (key !== before?.key) records.put(GROUP_MEMBERS, id, { branch: branch.key, key, master, cohort: group });
}

/** Wraps a writer so that each commit also updates the master's coverage group. */
export function withGroupAssignment(writer: Pick<Branch, 'write'>, master: string): Pick<Branch, 'write'> {
  return {
    write: (work) =>
      writer.write(async (changes) => {
        const result = await work(changes);
        await assignGroup(changes, master);
        return result;
      }),
  };
}

/**
 * Computes a master's group from its progress records, staged ones included, and updates their config keys. Undefined
 * for a node without `f:auto-translate` in force.
 */
async function refreshGroup({ branch, records }: Changes, id: string): Promise<CoverageGroup | undefined> {
  const [master, dictionary] = [await branch.find(id), await branch.dictionary()];
  if (!master || !configOf(dictionary.featuresOf(master))) return undefined;
  const { edition, isPaused } = await planFor(branch, master);
  const stored = (await progressOf(branch, id)).map((progress) => [progressId(branch, progress), progress] as const);
  const all = new Map([...stored, ...records.written(PROGRESS)]);
  // Done here because no other write updates the config key of a translation that is no longer kept in step.
  for (const [key, progress] of all) {
    const configKey = progress?.edition === edition ? configKeyOf(master) : undefined;
    const current = progress?.master === id && progress.demand !== configKey && (await records.get(PROGRESS, key));
    if (current) records.put(PROGRESS, key, { ...current, demand: configKey });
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
