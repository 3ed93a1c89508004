import { type Branch, formatPath, type Problem } from 'dragoman-cms/feature';
import type { StatusProblem } from 'dragoman-cms/translation';
import { type Glossary, hasOldTerms } from '../glossary-terms.ts';
import { type FieldState, findInState, problemOf, summaryOf } from '../merge/state.ts';
import type { MergeField } from '../merge/types.ts';
import { isWanted, languagesOf, type TranslationPlan } from '../plan.ts';
import { readApproved, readTranslation, visitFields } from '../reconcile/stored.ts';
import { fieldStates, type Progress } from '../records.ts';

const STALE = {
  source: 'The source has changed since this was written',
  markup: 'The source has the same words, but other markup, such as bold or a link; give this text the same',
  parted: 'This text also answered a sentence that now has its own translation; take those words out',
};

/** All that a person should know of a translation, failures first. With `glossary`, also the texts that are behind it. */
export async function problemsOf(
  branch: Branch,
  plan: TranslationPlan,
  progress: Progress,
  glossary?: Glossary,
): Promise<StatusProblem[]> {
  const { fault, replaced, locale } = progress;
  const terms = isWanted(plan, progress) ? glossary : undefined;
  const isNotable = ({ status, sources, origin }: FieldState): unknown => status ?? sources ?? origin;
  // Most translations store no state, and need not be read.
  const isPlain =
    isWanted(plan, progress) && glossary?.isEmpty !== false && !findInState(fieldStates(progress).draft, isNotable);
  const { fields = [], omitted = [] } = isPlain ? {} : visitFields(plan, await readTranslation(branch, plan, progress));
  const accepted = omitted.length > 0 ? await approvedOmissions(branch, plan, progress) : [];
  const behindGlossary = fields.filter((field) => terms && hasOldTerms(field, terms, languagesOf(plan, locale)));
  return [
    ...(fault ? [fault] : []),
    ...fields.flatMap((field) => fieldProblems(field, isWanted(plan, progress))),
    ...omitted
      .filter((path) => !accepted.includes(path))
      .map((path) => ({ path, code: 'omitted', message: 'The translation leaves out this text of the master' })),
    ...behindGlossary.map(({ path }) => ({
      path: formatPath(path),
      code: 'glossary',
      message: "The glossary has changed for a term in this text; a bulk run applies it to the machine's sentences",
    })),
    ...replaced.map(({ path, by, version }) => ({
      path,
      code: 'edit-replaced',
      message: `An edit by ${by} was replaced; version ${version} of the translation has it`,
      version,
    })),
  ];
}

/** The paths of the texts and items that the approved copy does without. */
async function approvedOmissions(branch: Branch, plan: TranslationPlan, progress: Progress): Promise<string[]> {
  const approved = await readApproved(branch, plan, progress);
  return approved ? visitFields(plan, approved.translation).omitted : [];
}

/** Why a failed translation has failed. */
export async function failureOf(branch: Branch, plan: TranslationPlan, progress: Progress): Promise<Problem> {
  if (progress.fault) return progress.fault;
  const { fields } = visitFields(plan, await readTranslation(branch, plan, progress));
  const [first] = fields.flatMap(({ path, state }) =>
    [problemOf(state) ?? []].flat().map((it) => ({ path: formatPath(path), ...it })),
  );
  return first ?? { path: '', code: 'failed', message: 'The translation failed' };
}

/** In a translation that is no target, nothing will translate a pending text, so it counts as stale. */
function fieldProblems({ path, source, state }: MergeField, isTarget: boolean): StatusProblem[] {
  const { status, origin } = state;
  const { omitted = 0, uncertain = 0, stale = 0, reason } = summaryOf(state) ?? {};
  const isStale = status?.name === 'stale' || (status?.name === 'pending' && !isTarget);
  const suggestion = status?.name === 'stale' ? status.suggestion?.value : undefined;
  const texts = isStale && { oldSource: status.base, newSource: source, suggestion };
  const problems = [
    (texts || stale > 0) && { code: 'stale', message: STALE[(!texts && reason) || 'source'], ...texts },
    problemOf(state),
    omitted > 0 && {
      code: 'omitted',
      message: `The translation leaves out ${omitted === 1 ? 'a sentence' : `${omitted} sentences`} of the source`,
    },
    (uncertain > 0 || (origin?.doubt === 'uncertain' && !origin.approved)) && {
      code: 'uncertain',
      message: 'It is not certain which source text this answers; check it, and approve the translation',
    },
  ];
  return problems.flatMap((problem) => (problem ? { path: formatPath(path), ...problem } : []));
}
