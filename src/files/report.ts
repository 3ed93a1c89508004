import type { Plan, Step } from './plan.ts';

/** One key of one target file. A page has the key `''`. */
export type Place = { file: string; locale: string; key: string };

export interface Report {
  /** Whether the command succeeded: nothing failed and, for a check, nothing is listed below. */
  ok: boolean;
  /** The target files that were written, and those that were deleted with their source. */
  written: string[];
  deleted: string[];
  translated: number;
  adopted: number;
  /** Keys that have no translation. */
  missing: Place[];
  /** Keys that a run would write anew. */
  outdated: Place[];
  /** People's translations whose source has changed since. */
  stale: Place[];
  /** Keys that the source no longer has. A run removes them. */
  obsolete: Place[];
  failed: (Place & { message: string })[];
  interrupted: boolean;
  /** What was sent or, in a dry run, would be. `cost` is null when the service's price is not known. */
  requests: number;
  characters: number;
  cost: number | null;
  currency?: string;
  warnings: string[];
}

export function emptyReport(): Report {
  const lists = { missing: [], outdated: [], stale: [], obsolete: [], failed: [], warnings: [] };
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

export function placeOf({ target }: Plan, key = ''): Place {
  return { file: target.path, locale: target.locale, key };
}

/** Lists what a plan leaves to do. `isWritten` says that its texts are in the file by now. */
export function addToReport(report: Report, plan: Plan, isWritten: boolean): void {
  const { existing, messages } = plan.target.document;
  const listFor = (step: Step): Place[] | undefined => {
    const has = isWritten ? step.text : existing.get(step.unit.key);
    if (has === undefined || step.text === undefined) return report.missing;
    if (step.work || has !== step.text) return report.outdated;
    return step.origin?.staleFor ? report.stale : undefined;
  };
  for (const step of plan.steps) {
    listFor(step)?.push(placeOf(plan, step.unit.name));
    if (step.isAdopted) report.adopted++;
  }
  if (plan.holdsHandWork) {
    report.warnings.push(`${plan.target.path} has lost its source, and is kept because a person has worked on it`);
  } else {
    const wanted = new Set(plan.target.sourceFile ? messages.map(({ key }) => key) : []);
    for (const key of existing.keys()) if (!wanted.has(key)) report.obsolete.push(placeOf(plan, key));
  }
}
