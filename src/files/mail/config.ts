import { extname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseDocument } from 'yaml';
import { DragomanError, messageOf } from '../../base/errors.ts';
import { checker } from '../../base/validation.ts';
import { readJsonValue } from '../formats/json.ts';
import { errorAt, type TextFile } from '../text-file.ts';
import { readText } from './disk.ts';

/** The settings of `dragoman mail`. Paths are relative to the folder in which it runs. */
export interface MailConfig {
  mailsPath: string;
  plaintextMailsPath?: string;
  translationsPath?: string;
  outputPath: string;
  outputMode: 'kratos' | 'razor';
  defaultLanguage?: string;
  languages?: string[];
  kratosLanguageVariable?: string;
}

/** In the order in which they are tried. */
const CONFIG_FILES = [
  ...['', '.json', '.yaml', '.yml', '.js', '.cjs', '.mjs'].map((extension) => `.mail-translationrc${extension}`),
  ...['js', 'cjs', 'mjs'].map((extension) => `mail-translation.config.${extension}`),
];

const PATH = { type: 'string', minLength: 1 };
/** A language becomes part of file names and of template code. */
const LANGUAGE = { type: 'string', pattern: '^[A-Za-z0-9_-]+$' };
const SCHEMA = {
  type: 'object',
  required: ['mailsPath', 'outputPath', 'outputMode'],
  dependencies: { translationsPath: ['defaultLanguage'] },
  additionalProperties: false,
  properties: {
    $schema: { type: 'string' },
    mailsPath: PATH,
    plaintextMailsPath: PATH,
    translationsPath: PATH,
    outputPath: PATH,
    outputMode: { enum: ['kratos', 'razor'] },
    defaultLanguage: LANGUAGE,
    languages: { type: 'array', items: LANGUAGE },
    kratosLanguageVariable: { type: 'string', minLength: 1 },
  },
};

/** Reads and validates the config at `path`, or else the first that `root` has. */
export async function loadMailConfig(root: string, path?: string): Promise<MailConfig> {
  for (const name of path ? [path] : CONFIG_FILES) {
    const file = await readText(root, name);
    if (file) return checker<MailConfig>(name, SCHEMA)(await readValue(root, file));
  }
  throw new DragomanError('not-found', `There is no ${path ?? '.mail-translationrc.json or other mail config here'}`);
}

async function readValue(root: string, file: TextFile): Promise<unknown> {
  const extension = extname(file.path).toLowerCase();
  if (/^\.[cm]?js$/.test(extension)) {
    const module = await import(pathToFileURL(resolve(root, file.path)).href).catch((cause) => {
      throw new DragomanError('invalid', `Cannot load ${file.path}: ${messageOf(cause)}`, { cause });
    });
    return module.default ?? { ...module };
  }
  if (extension === '.json' || (extension === '' && /^\s*[{/]/.test(file.text))) return readJsonValue(file);
  const document = parseDocument(file.text, { prettyErrors: false });
  const [error] = document.errors;
  if (error) throw errorAt(file, error.pos[0], `not valid YAML: ${error.message}`);
  return document.toJS();
}
