import { DragomanError, type Features, type NodeDraft } from 'dragoman-cms/feature';
import { filenameOf } from 'dragoman-cms/features/filename';

export const FILENAME = 'f:filename';
const MAX_NAME_LENGTH = 255;

/**
 * A node's name in its folder: its file name, else its title. Slashes and control characters become `-`. If that leaves
 * nothing but dots, the name is the node's `_doc`.
 */
export function nameOf({ _doc, title }: NodeDraft, features: Features): string {
  const [given = ''] = [filenameOf(features), title].filter((it) => typeof it === 'string');
  const name = normalizeName(given.slice(0, MAX_NAME_LENGTH).replace(/[/\p{Cc}]/gu, '-'));
  return /[^.]/.test(name) ? name : _doc;
}

/** Splits a path into normalized names: `/news//2024/` gives `['news', '2024']`. Refuses `.` and `..`. */
export function stepsOf(path = ''): string[] {
  const steps = path.split('/').map(normalizeName).filter(Boolean);
  if (steps.every((step) => /[^.]/.test(step))) return steps;
  throw new DragomanError('invalid', `The path "${path}" cannot have a step that is only dots`);
}

export function pathOf(steps: string[]): string {
  return `/${steps.join('/')}`;
}

/** Normalizes to NFC and trims, so that names that look the same are the same. */
function normalizeName(name: string): string {
  return name.toWellFormed().normalize('NFC').trim();
}
