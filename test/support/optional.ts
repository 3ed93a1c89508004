import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';

/** The full path of the first of these programs that is on PATH. */
export function findProgram(...names) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(isExecutable);
}

/** Skips the test, saying why, when an optional program is absent. Under CI its absence is a failure. */
export function needProgram(context, ...names) {
  return needFound(context, names[0], findProgram(...names));
}

/** Like `needProgram`, for a program that the caller has looked for. */
export function needFound(context, name, path) {
  if (path) return path;
  if (process.env.CI) throw new Error(`${name} is not installed, and CI must run this test`);
  context.skip(`${name} is not installed`);
}

function isExecutable(path) {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}
