import type { FilePlan, UnitPlan } from './plan.ts';

/** One key of one target file. A page has the key `''`. */
export type KeyLocation = { file: string; locale: string; key: string };

/** The outcome of `translateFiles`. The command prints it as JSON, so its member names are public. */
export interface RunReport {
  /** True if the run finished, nothing failed and, in a check, no key is missing, outdated, stale or obsolete. */
  ok: boolean;
  /** The target files that were written, and those that were deleted with their source. */
  written: string[];
  deleted: string[];
  translated: number;
  /** How many existing translations were recorded in the lock for the first time. */
  adopted: number;
  /** Keys that have no translation. */
  missing: KeyLocation[];
  /** Keys whose value a run would replace. */
  outdated: KeyLocation[];
  /** Hand edits whose source has changed since. */
  stale: KeyLocation[];
  /** Keys that the source no longer has. A run removes them. */
  obsolete: KeyLocation[];
  /** Keys that only the target has, and that the source is not known to have had. They are kept. */
  extra: KeyLocation[];
  failed: (KeyLocation & { message: string })[];
  interrupted: boolean;
  /** What was sent or, in a dry run, would be. `cost` is null when the service's price is not known. */
  requests: number;
  characters: number;
  cost: number | null;
  currency?: string;
  warnings: string[];
}

export function emptyReport(): RunReport {
  const lists = { missing: [], outdated: [], stale: [], obsolete: [], extra: [], failed: [], warnings: [] };
  return {
    ok: true,
    written: [],
    deleted: [],
    translated: 0,
    adopted: 0,
    ...lists,
    interrupted: false,
    requests: 0,
    characters: 0,
    cost: null,
  };
}

export function locationOf({ target }: FilePlan, key = ''): KeyLocation {
  return { file: target.path, locale: target.locale, key };
}

/** Adds a plan's missing, outdated, stale and obsolete keys to the report. `isWritten`: the plan has been saved. */
export function addToReport(report: RunReport, plan: FilePlan, isWritten: boolean): void {
  const { existing, messages, extraKeys = [] } = plan.target.document;
  const listFor = (step: UnitPlan): KeyLocation[] | undefined => {
    const has = isWritten ? step.text : existing.get(step.unit.key);
    if (has === undefined || step.text === undefined) return report.missing;
    if (step.action || has !== step.text) return report.outdated;
    return step.origin?.staleFor ? report.stale : undefined;
  };
  for (const step of plan.steps) {
    listFor(step)?.push(locationOf(plan, step.unit.name));
    if (step.isAdopted) report.adopted++;
  }
  for (const key of extraKeys) report.extra.push(locationOf(plan, key));
  if (plan.hasHandEdits) {
    report.warnings.push(`${plan.target.path} has lost its source, and is kept because a person has worked on it`);
  } else {
    const wanted = new Set(plan.target.sourceFile ? messages.map(({ key }) => key) : []);
    for (const key of existing.keys()) if (!wanted.has(key)) report.obsolete.push(locationOf(plan, key));
  }
}
