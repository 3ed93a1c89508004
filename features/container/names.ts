import { DragomanError, type Features, type NodeDraft } from 'dragoman-cms/feature';

export const FILENAME = 'f:filename';
const MOST_CHARACTERS = 255;

/** A node's step in a path: its file name, else its title, else its id. */
export function nameOf({ _doc, title }: NodeDraft, features: Features): string {
  const [given = ''] = [features[FILENAME]?.filename, title].filter((it) => typeof it === 'string');
  const name = tidy(given.slice(0, MOST_CHARACTERS).replace(/[/\p{Cc}]/gu, '-'));
  return /[^.]/.test(name) ? name : _doc;
}

export function stepsOf(path = ''): string[] {
  const steps = path.split('/').map(tidy).filter(Boolean);
  if (steps.every((step) => /[^.]/.test(step))) return steps;
  throw new DragomanError('invalid', `The path "${path}" cannot have a step that is only dots`);
}

export function pathOf(steps: string[]): string {
  return `/${steps.join('/')}`;
}

/** Systems differ in how they spell accents, and nobody sees a space at the end of a name. */
function tidy(name: string): string {
  return name.toWellFormed().normalize('NFC').trim();
}
