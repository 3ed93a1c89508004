import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, isAbsolute, join } from 'node:path';
import { DragomanError, messageOf } from '../../base/errors.ts';
import { requireLazily } from '../../base/require-lazily.ts';
import { errorAt, type TextFile } from '../text-file.ts';
import type { Masks } from './calls.ts';
import { readText } from './disk.ts';

type MjmlResult = {
  html: string;
  errors: { line: number; message: string; tagName: string; formattedMessage: string }[];
};
/** Version 4 answers at once, and version 5 with a promise. */
type Mjml = (source: string, options: object) => MjmlResult | Promise<MjmlResult>;

const INCLUDE = /<mj-include\b[^>]*?\spath\s*=\s*(["'])(.*?)\1[^>]*>/dg;

/**
 * Compiles an MJML file to HTML, with its calls and code masked. MJML is given masked copies of the file and its
 * includes in a temporary folder, as it would read the originals as UTF-8 and pass over a missing one in silence.
 */
export async function compileMjml(root: string, file: TextFile, masks: Masks, warnings: Set<string>): Promise<string> {
  const mjml = loadMjml(root);
  const folder = await mkdtemp(join(tmpdir(), 'dragoman-mail-'));
  const originals: string[] = [];

  async function copy(
    source: TextFile,
    parents: string[],
    extension = 'mjml',
  ): Promise<{ name: string; text: string }> {
    const name = `part-${originals.push(source.path) - 1}.${extension}`;
    const masked = masks.hide(source, true);
    let [text, at] = ['', 0];
    for (const { 0: tag, 2: written = '', index, indices } of masked.matchAll(INCLUDE)) {
      const type = /\stype\s*=\s*["'](css|html)/.exec(tag)?.[1];
      const named = (type || /\.mjml$/i.test(written) ? written : `${written}.mjml`).replaceAll('\\', '/');
      const path = isAbsolute(named) ? named : join(dirname(source.path), named);
      const fault = (cause: string): DragomanError => errorAt({ ...source, text: masked }, index, `${path} ${cause}`);
      if ([...parents, source.path].includes(path)) throw fault('includes itself');
      const included = await readText(root, path);
      if (!included) throw fault('does not exist');
      const [start = 0, end = 0] = indices?.[2] ?? [];
      text += `${masked.slice(at, start)}./${(await copy(included, [...parents, source.path], type)).name}`;
      at = end;
    }
    text += masked.slice(at);
    await writeFile(join(folder, name), text);
    return { name, text };
  }

  try {
    const { name, text } = await copy(file, []);
    const options = { filePath: join(folder, name), validationLevel: 'soft', ignoreIncludes: false };
    const { html, errors } = await (async () => mjml(text, options))().catch((cause) => {
      throw new DragomanError('invalid', `${file.path}: not valid MJML: ${messageOf(cause)}`, { cause });
    });
    for (const { line, message, tagName, formattedMessage } of errors) {
      const path = originals[Number(/part-(\d+)/.exec(formattedMessage)?.[1] ?? 0)];
      // The value of an attribute that is template code is not known yet.
      if (!/dragomanmask|invalid value: @/.test(message)) warnings.add(`${path}:${line}: <${tagName}>: ${message}`);
    }
    for (const location of masks.lostIn(html))
      warnings.add(`${location}: MJML has dropped the call or code here, as it does text between elements`);
    return html;
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** The project's own `mjml`, or else one that is installed beside Dragoman. */
function loadMjml(root: string): Mjml {
  for (const load of [createRequire(join(root, 'package.json')), requireLazily]) {
    try {
      return load('mjml') as Mjml;
    } catch (error) {
      if (!messageOf(error).startsWith("Cannot find module 'mjml'")) throw error;
    }
  }
  throw new DragomanError('not-found', 'MJML templates need the package mjml: npm install --save-dev mjml');
}
