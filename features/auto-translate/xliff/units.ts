/**
 * The units of an XLIFF file, and their ids. An export stores nothing: all that an import needs is encoded in each
 * file's `original` attribute and each unit's id, the two things that every translation tool returns unchanged.
 */
import { type Path, stableId } from 'dragoman-cms/feature';
import type { ReturnedXliffFile, XliffFile } from 'dragoman-cms/translation';

export type ExportedUnit = XliffFile['units'][number];
export type ReturnedUnit = ReturnedXliffFile['units'][number];

/** Why a returned unit cannot be used. */
export type UnitRefusal = { code: string; message: string };

export const LOCKED: UnitRefusal = { code: 'locked', message: 'The field is locked; unlock it first' };

/** What a `file` was exported from: a version of a master, and the target locale. */
export type ExportOrigin = { master: string; changeset: string; locale: string };

/**
 * A decoded unit id. `field` is a hash of the field's path, and `index` the sentence's position in it. `wording` and
 * `spacing` are the `digestsOf` the exported translation. `wasJoin` says that this translated further sentences too.
 */
export type UnitId = {
  field: string;
  index: number;
  wording: string;
  spacing: string;
  wasJoin: boolean;
  wasApproved: boolean;
};

export function writeOrigin({ master, changeset, locale }: ExportOrigin): string {
  return `${master}/${changeset}/${locale}`;
}

export function readOrigin(original: string): ExportOrigin | undefined {
  const [, master, changeset, locale] = /^([^/]+)\/([^/]+)\/([^/]+)$/.exec(original.trim()) ?? [];
  return master && changeset && locale ? { master, changeset, locale } : undefined;
}

export function writeUnitId(
  path: Path,
  index: number,
  target: string | undefined,
  { isJoin, isApproved }: { isJoin: boolean; isApproved: boolean },
): string {
  const { wording, spacing } = digestsOf(target);
  return `${fieldKey(path)}-${index}-${wording}${spacing}${isJoin ? '-j' : ''}${isApproved ? '-a' : ''}`;
}

export function readUnitId(id: string): UnitId | undefined {
  const [, field, index, wording, spacing, join, approved] =
    /^(\w{12})-(\d+)-(\w{8})(\w{4})(-j)?(-a)?$/.exec(id.trim()) ?? [];
  if (!field || !wording || !spacing) return undefined;
  return {
    field,
    index: Number(index),
    wording,
    spacing,
    wasJoin: join !== undefined,
    wasApproved: approved !== undefined,
  };
}

export function fieldKey(path: Path): string {
  return stableId([...path]).slice(0, 12);
}

/** Two hashes of a sentence. `wording` ignores white space, so it survives a tool's indenting; `spacing` is exact. */
export function digestsOf(sentence = ''): Pick<UnitId, 'wording' | 'spacing'> {
  return { wording: stableId(wordingOf(sentence)).slice(0, 8), spacing: stableId(sentence).slice(0, 4) };
}

/** A sentence without white space and in NFC, for comparison. */
export function wordingOf(sentence = ''): string {
  return sentence.replace(/\s/g, '').normalize();
}
