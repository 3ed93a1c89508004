import { type Path, stableId } from 'dragoman-cms/feature';

/**
 * What an import needs to know of the export. It travels in a file's `original` and in the ids of its units, which are
 * the two things that every tool gives back.
 */
export type Origin = { master: string; changeset: string; locale: string };
export type UnitId = { field: string; index: number; wording: string; spacing: string; wasApproved: boolean };

export function writeOrigin({ master, changeset, locale }: Origin): string {
  return `${master}/${changeset}/${locale}`;
}

export function readOrigin(original: string): Origin | undefined {
  const [, master, changeset, locale] = /^([^/]+)\/([^/]+)\/([^/]+)$/.exec(original.trim()) ?? [];
  return master && changeset && locale ? { master, changeset, locale } : undefined;
}

export function writeUnitId(path: Path, index: number, target: string | undefined, isApproved: boolean): string {
  const { wording, spacing } = digestsOf(target);
  return `${fieldKey(path)}-${index}-${wording}${spacing}${isApproved ? '-a' : ''}`;
}

export function readUnitId(id: string): UnitId | undefined {
  const [, field, index, wording, spacing, approved] = /^(\w{12})-(\d+)-(\w{8})(\w{4})(-a)?$/.exec(id.trim()) ?? [];
  if (!field || !wording || !spacing) return undefined;
  return { field, index: Number(index), wording, spacing, wasApproved: approved !== undefined };
}

export function fieldKey(path: Path): string {
  return stableId([...path]).slice(0, 12);
}

/** `wording` survives indenting. */
export function digestsOf(sentence = ''): Pick<UnitId, 'wording' | 'spacing'> {
  return { wording: stableId(wordingOf(sentence)).slice(0, 8), spacing: stableId(sentence).slice(0, 4) };
}

export function wordingOf(sentence = ''): string {
  return sentence.replace(/\s/g, '').normalize();
}
