import type { Branch, ContentNode } from 'dragoman-cms/feature';
import type { Coverage, CoverageCounts } from 'dragoman-cms/translation';
import { demandOf } from '../demand.ts';
import { planFor } from '../plan.ts';
import { PROGRESS } from '../records.ts';
import { isCounting } from './census.ts';
import { type Cohort, cohortsOf } from './cohorts.ts';

export type { Coverage } from 'dragoman-cms/translation';

const STATES = ['current', 'stale', 'failed', 'pending'] as const;
const COLUMNS = ['total', 'current', 'pending', 'missing', 'stale', 'failed', 'approved'] as const;

type Sized = Cohort & { size: number };
/** One type and locale, summed over the groups that ask for it. `keys` are those groups' config keys. */
type Demand = { type: string; locale: string; total: number; missing: number; idle: number; keys: Set<string> };

/**
 * Counts translations by locale, type and state, without reading each master. Coverage groups give the translations
 * that are asked for, and indexed counts of progress records give their states.
 */
export async function coverageOf(branch: Branch): Promise<Coverage> {
  const counting = await isCounting(branch);
  const cohorts: Sized[] = [];
  for await (const cohort of cohortsOf(branch)) cohorts.push(cohort);
  if (counting) cohorts.push(...(await uncounted(branch, cohorts)));

  const rows: Coverage['rows'] = [];
  for (const demand of await demandsOf(branch, cohorts))
    rows.push({ locale: demand.locale, type: demand.type, ...(await countsOf(branch, demand)) });
  rows.sort((a, b) => a.locale.localeCompare(b.locale, 'en') || a.type.localeCompare(b.type, 'en'));
  const locales = [...new Set(rows.map(({ locale }) => locale))].map((locale) => {
    const own = rows.filter((row) => row.locale === locale);
    const sums = COLUMNS.map((column) => [column, own.reduce((sum, row) => sum + row[column], 0)]);
    return { locale, ...(Object.fromEntries(sums) as CoverageCounts) };
  });
  return { rows, locales, counting };
}

/** The target locales of a master with this type and these features. */
async function wantedBy(branch: Branch, { type, features }: Pick<Cohort, 'type' | 'features'>): Promise<string[]> {
  const likeness = { _type: type, _features: features } as ContentNode;
  return (await planFor(branch, likeness)).targets.map(({ locale }) => locale);
}

async function demandsOf(branch: Branch, cohorts: Sized[]): Promise<Demand[]> {
  const demands = new Map<string, Demand>();
  for (const cohort of cohorts) {
    const { type, size, has, idle } = cohort;
    for (const locale of await wantedBy(branch, cohort)) {
      const demand = demands.get(`${locale} ${type}`) ?? {
        type,
        locale,
        total: 0,
        missing: 0,
        idle: 0,
        keys: new Set(),
      };
      demands.set(`${locale} ${type}`, demand);
      demand.keys.add(demandOf({ _type: type, _features: cohort.features }));
      demand.total += size;
      if (!has.includes(locale)) demand.missing += size;
      if (idle.includes(locale)) demand.idle += size;
    }
  }
  return [...demands.values()];
}

async function countsOf(branch: Branch, { keys, locale, total, missing, idle }: Demand): Promise<CoverageCounts> {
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
async function uncounted(branch: Branch, cohorts: Sized[]): Promise<Sized[]> {
  const found: Sized[] = [];
  for (const { _type: kind, _qname: type } of (await branch.dictionary()).all()) {
    const wanted = kind === 'd:type' ? await wantedBy(branch, { type, features: {} }) : [];
    if (wanted.length === 0) continue;
    const counted = cohorts.filter((cohort) => cohort.type === type);
    const nodes = await branch.askedWith({ locale: 'default' }).query({ _type: type }, { skip: 0, limit: 0 });
    let size = counted.reduce((left, cohort) => left - cohort.size, nodes.total_rows);
    for (const locale of new Set([...wanted, ...counted.flatMap(({ has }) => has)]))
      size -= await branch.store.count(PROGRESS, { branch: branch.key, locale, type });
    if (size > 0) found.push({ type, features: {}, has: [], idle: [], size });
  }
  return found;
}
