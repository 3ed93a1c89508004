import {
  type Branch,
  type Changes,
  canonicalLocale,
  DragomanError,
  type FeatureRequest,
  isLocale,
  readUpload,
  yieldToRequests,
} from 'dragoman-cms/feature';
import {
  type ReturnedXliffFile,
  readXliff,
  requireTranslator,
  writtenLanguage,
  type XliffImportReport,
} from 'dragoman-cms/translation';
import type { TranslationTarget } from '../config.ts';
import { planFor, type TranslationPlan } from '../plan.ts';
import { type FileOutcome, importFile } from './import-file.ts';
import { isEdited } from './judge.ts';
import { type ExportOrigin, readOrigin, type UnitRefusal } from './units.ts';

/** Imports an uploaded XLIFF document. Each `file` in it is a separate commit, so a refused one blocks no other. */
export async function importXliff(request: FeatureRequest): Promise<XliffImportReport> {
  const { branch, query } = request;
  const { files, assumed } = await readXliff(await readUpload(request), query.encoding);
  const report: XliffImportReport = { imported: 0, unchanged: 0, refused: [], approved: 0, notApproved: [], assumed };
  for await (const file of files) {
    await yieldToRequests();
    const origin = readOrigin(file.original);
    const label = { master: origin?.master, locale: file.to ?? origin?.locale };
    const { imported, refused, approval } = await outcomeOf(branch, file, origin);
    report.imported += imported.size;
    report.unchanged += file.units.length - imported.size - refused.size;
    for (const unit of file.units) {
      const refusal = refused.get(unit);
      if (refusal) report.refused.push({ ...label, path: unit.name, unit: unit.id, line: unit.line, ...refusal });
    }
    if (approval === 'given') report.approved++;
    if (approval === 'withheld') report.notApproved.push(label);
  }
  return report;
}

/** Imports one `file`. If it fails as a whole, each unit that was edited or confirmed is refused with that error. */
async function outcomeOf(
  branch: Branch,
  file: ReturnedXliffFile,
  origin: ExportOrigin | undefined,
): Promise<FileOutcome> {
  const { units } = file;
  const active = units.filter((unit) => isEdited(unit) || unit.state !== 'draft');
  const refuseAll = ({ code, message }: UnitRefusal): FileOutcome => ({
    imported: new Set(),
    refused: new Map(active.map((unit) => [unit, { code, message }])),
  });
  if (active.length === 0) return { imported: new Set(), refused: new Map() };
  if (!origin) return refuseAll({ code: 'unknown-unit', message: `The file "${file.original}" is not from an export` });
  try {
    return await branch.write((changes) => apply(changes, file, origin));
  } catch (error) {
    if (!(error instanceof DragomanError) || error.code === 'unavailable') throw error;
    return refuseAll(error);
  }
}

async function apply(changes: Changes, { units, to }: ReturnedXliffFile, origin: ExportOrigin): Promise<FileOutcome> {
  const plan = await planFor(changes, await changes.get(origin.master));
  const target = targetFor(plan, canonicalLocale(origin.locale), to);
  requireTranslator(changes.branch.caller.actor, target.locale);
  return importFile(changes, { plan, target, changeset: origin.changeset, units });
}

/**
 * The target that a file is for: the locale that it declares, or else the exported one if the written language is the
 * same. Some tools require a region, and turn `es` into `es-ES`.
 */
function targetFor({ targets, master }: TranslationPlan, exported: string, declared = exported): TranslationTarget {
  const locale = isLocale(declared) ? canonicalLocale(declared) : declared;
  const target =
    targets.find((it) => it.locale === locale) ??
    targets.find((it) => it.locale === exported && writtenLanguage(locale) === writtenLanguage(exported));
  if (target) return target;
  throw new DragomanError('invalid', `Node ${master._doc} does not ask for a translation into "${declared}"`);
}
