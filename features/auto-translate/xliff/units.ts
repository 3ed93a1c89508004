import type { ReturnedXliffFile, XliffFile } from 'dragoman-cms/translation';

export type ExportedUnit = XliffFile['units'][number];
export type ReturnedUnit = ReturnedXliffFile['units'][number];

/** Why a returned unit cannot be used. */
export type Refusal = { code: string; message: string };
