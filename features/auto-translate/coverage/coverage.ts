import type { Branch, ContentNode } from 'dragoman-cms/feature';
import type { Coverage, CoverageCounts } from 'dragoman-cms/translation';
import { configKeyOf } from '../config-key.ts';
import { planFor } from '../plan.ts';
import { PROGRESS } from '../records.ts';
import { type CoverageGroup, groupsOf } from './groups.ts';
import { isRecounting } from './recount.ts';

const STATES = ['current', 'stale', 'failed', 'pending'] as const;
const COLUMNS = ['total', 'current', 'pending', 'missing', 'stale', 'failed', 'approved'] as const;

type SizedGroup = CoverageGroup & { size: number };
/** One type and locale, summed over the groups that ask for it. `keys` are those groups' config keys. */
type CoverageRow = { type: string; locale: string; total: number; missing: number; idle: number; keys: Set<string> };

/**
 * Counts translations by locale, type and state, without reading each master. Coverage groups give the translations
 * that are asked for, and indexed counts of progress records give their states.
 */
export async function coverageOf(branch: Branch): Promise<Coverage> {
  const counting = await isRecounting(branch);
  const groups: SizedGroup[] = [];
  for await (const group of groupsOf(branch)) groups.push(group);
  if (counting) groups.push(...(await uncounted(branch, groups)));

  const rows: Coverage['rows'] = [];
  for (const row of await coverageRowsOf(branch, groups))
    rows.push({ locale: row.locale, type: row.type, ...(await countsOf(branch, row)) });
  rows.sort((a, b) => a.locale.localeCompare(b.locale, 'en') || a.type.localeCompare(b.type, 'en'));
  const locales = [...new Set(rows.map(({ locale }) => locale))].map((locale) => {
    const own = rows.filter((row) => row.locale === locale);
    const sums = COLUMNS.map((column) => [column, own.reduce((sum, row) => sum + row[column], 0)]);
    return { locale, ...(Object.fromEntries(sums) as CoverageCounts) };
  });
  return { rows, locales, counting };
}

/** The target locales of a master with this type and these features. */
async function wantedBy(
  branch: Branch,
  { type, features }: Pick<CoverageGroup, 'type' | 'features'>,
): Promise<string[]> {
  const sampleMaster = { _type: type, _features: features } as ContentNode;
  return (await planFor(branch, sampleMaster)).targets.map(({ locale }) => locale);
}

async function coverageRowsOf(branch: Branch, groups: SizedGroup[]): Promise<CoverageRow[]> {
  const rows = new Map<string, CoverageRow>();
  for (const group of groups) {
    const { type, size, has, idle } = group;
    for (const locale of await wantedBy(branch, group)) {
      const row = rows.get(`${locale} ${type}`) ?? {
        type,
        locale,
        total: 0,
        missing: 0,
        idle: 0,
        keys: new Set(),
      };
      rows.set(`${locale} ${type}`, row);
      row.keys.add(configKeyOf({ _type: type, _features: group.features }));
      row.total += size;
      if (!has.includes(locale)) row.missing += size;
      if (idle.includes(locale)) row.idle += size;
    }
  }
  return [...rows.values()];
}

async function countsOf(branch: Branch, { keys, locale, total, missing, idle }: CoverageRow): Promise<CoverageCounts> {
  const counts = { total, current: 0, pending: 0, missing, stale: 0, failed: 0, approved: 0 };
  for (const state of STATES) {
    const filter = { branch: branch.key, demand: { $in: [...keys] }, locale, state };
    counts[state] = await branch.store.count(PROGRESS, filter);
    if (counts[state] > 0) counts.approved += await branch.store.count(PROGRESS, { ...filter, isApproved: true });
  }
  // A paused master's unmade translation has `stale` progress, but is already counted as missing.
  counts.stale = Math.max(0, counts.stale - idle);
  // Progress and group may be written in separate commits. A translation caught between them counts as pending.
  counts.pending = Math.max(0, total - missing - counts.current - counts.stale - counts.failed);
  return counts;
}

/**
 * Provisional groups for the nodes that a recount has not reached: for each type that itself asks for translations, its
 * nodes that are neither in a group nor translations.
 */
async function uncounted(branch: Branch, groups: SizedGroup[]): Promise<SizedGroup[]> {
  const found: SizedGroup[] = [];
  for (const { _type: kind, _qname: type } of (await branch.dictionary()).all()) {
    const wanted = kind === 'd:type' ? await wantedBy(branch, { type, features: {} }) : [];
    if (wanted.length === 0) continue;
    const counted = groups.filter((group) => group.type === type);
    const nodes = await branch.askedWith({ locale: 'default' }).query({ _type: type }, { skip: 0, limit: 0 });
    let size = counted.reduce((left, group) => left - group.size, nodes.total_rows);
    for (const locale of new Set([...wanted, ...counted.flatMap(({ has }) => has)]))
      size -= await branch.store.count(PROGRESS, { branch: branch.key, locale, type });
    if (size > 0) found.push({ type, features: {}, has: [], idle: [], size });
  }
  return found;
}
