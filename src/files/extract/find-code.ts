import { glob } from 'tinyglobby';
import { type Config, projectPath } from '../config.ts';

/** Folders that hold nothing that people wrote for this project. Hidden ones are left out too. */
export const GENERATED = [
  '**/node_modules/**',
  '**/{dist,coverage,__pycache__}/**',
  '{build,out,target,vendor,venv}/**',
];

const CODE = /\.(?:[cm]?[jt]sx?|vue|svelte)$/;
const NOT_THE_APP = ['**/*.d.ts', '**/*.min.js', '**/*.{test,spec}.*', '**/__tests__/**'];

export async function findCode({ folder, extract: { include, exclude = [] } = {} }: Config): Promise<string[]> {
  const ignore = [...(include ? ['**/node_modules/**'] : [...GENERATED, ...NOT_THE_APP]), ...exclude];
  const paths = await glob(include?.map(projectPath) ?? '**/*', {
    cwd: folder.root,
    ignore,
    followSymbolicLinks: false,
  });
  return paths.filter((path) => CODE.test(path)).sort();
}
