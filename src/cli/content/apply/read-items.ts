import { readdir, readFile, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { LineCounter, parseAllDocuments } from 'yaml';
import { checkJson } from '../../../base/check-json.ts';
import { messageOf } from '../../../base/errors.ts';
import { isObject, type JsonObject, type JsonValue, own } from '../../../base/json.ts';
import { DEFAULT_LIMITS } from '../../../base/limits.ts';
import { decodeText, parseJson } from '../../../base/text.ts';
import { isDefinitionKind } from '../../../repository/definitions/definition.ts';
import { defaultQName, isQName } from '../../../repository/node.ts';
import { checkEach, type Item, labelOf, refuse } from './item.ts';

const FILE = /\.(json|ya?ml)$/i;
const PROJECT_KEYS = ['title', 'description', 'locales', 'excludePaths'];
/** An alias in YAML can make a value hold itself. The server has its own, lower limit. */
const READABLE = { ...DEFAULT_LIMITS, depth: 500 };

/** Reads every JSON and YAML file at or below `path`. A file holds one item or a list of them. */
export async function readItems(path: string): Promise<Item[]> {
  const files = (await filesAt(path, new Set())).map((place) => ({ place }));
  if (files.length === 0) refuse(`There is no .json, .yaml or .yml file in ${path}`);
  const entries = await checkEach(files, async ({ place }) => {
    const bytes = await readFile(place).catch(() => refuse('It cannot be read'));
    const values = (/\.json$/i.test(place) ? [parseJson(bytes, 'It')] : parseYaml(bytes)).flat();
    return values.map((value, index) => ({ value, place: values.length > 1 ? `${place}, item ${index + 1}` : place }));
  });
  const places = new Map<string, string>();
  return checkEach(entries.flat(), ({ value, place }) => {
    const item = { ...identify(value), place };
    const identity = item.body._qname ? item.name : labelOf(item);
    const twin = places.get(identity);
    if (twin) refuse(`The ${labelOf(item)} is also in ${twin}`);
    places.set(identity, place);
    return item;
  });
}

async function filesAt(path: string, seen: Set<string>): Promise<string[]> {
  const entry = await stat(path).catch(() => refuse(`Cannot read ${path}`));
  if (!entry.isDirectory()) return FILE.test(path) ? [path] : [];
  // A link may lead back to a folder above it.
  const real = await realpath(path);
  if (seen.has(real)) return [];
  seen.add(real);
  const files: string[][] = [];
  for (const name of (await readdir(path).catch(() => refuse(`Cannot read ${path}`))).sort())
    if (!name.startsWith('.') && name !== 'node_modules') files.push(await filesAt(join(path, name), seen));
  return files.flat();
}

/** Like `parseJson`, it names the line of a fault without quoting it. */
function parseYaml(bytes: Uint8Array): unknown[] {
  const lineCounter = new LineCounter();
  const text = decodeText(bytes, 'It').replace(/\r\n?/g, '\n');
  return parseAllDocuments(text, { lineCounter, prettyErrors: false, merge: true }).flatMap((document) => {
    const [fault] = [...document.errors, ...document.warnings];
    if (fault) {
      const { line, col } = lineCounter.linePos(fault.pos[0]);
      refuse(`It is not valid YAML: ${fault.message.split(': ')[0]} at line ${line}, column ${col}`);
    }
    try {
      return document.toJS() ?? [];
    } catch (error) {
      return refuse(`It is not valid YAML: ${messageOf(error).split(': ')[0]}`);
    }
  });
}

/** Items are written as the REST API takes them, so their keys say what they are. */
function identify(value: unknown): Omit<Item, 'place'> {
  if (!isObject(value)) refuse('An item must be an object');
  checkJson(value, READABLE);
  const { _doc, _system, _attachments, ...body }: JsonObject = JSON.parse(JSON.stringify(value));
  const { _type, _qname, key } = body;
  if (_type !== undefined || _qname !== undefined || body._features !== undefined) {
    if (!isQName(_qname) || _qname.startsWith(defaultQName('')))
      refuse(`A node or definition needs a _qname such as "custom:home", not ${JSON.stringify(_qname) ?? 'none'}`);
    return { kind: isDefinitionKind(_type) ? 'definition' : 'node', name: _qname, body };
  }
  if (key !== undefined && (body.type ?? body.url) !== undefined) {
    const filled = withVariables(body) as JsonObject;
    return { kind: body.type === undefined ? 'webhook' : 'descriptor', name: String(filled.key), body: filled };
  }
  const isProject = (body.locales ?? body.excludePaths) && Object.keys(body).every((it) => PROJECT_KEYS.includes(it));
  if (isProject) return { kind: 'project', name: '', body };
  return refuse(
    'It is no node or definition (_qname), descriptor (key, type), webhook (key, url) or project (locales)',
  );
}

/** Fills in `${NAME}` from the environment. `$${` stands for `${`. */
function withVariables(value: JsonValue | undefined): JsonValue {
  if (Array.isArray(value)) return value.map(withVariables);
  if (isObject(value)) return Object.fromEntries(Object.entries(value).map(([key, it]) => [key, withVariables(it)]));
  if (typeof value !== 'string') return value ?? null;
  return value.replace(/\$\$\{|\$\{(?:(\w+)\})?/g, (match, name?: string) => {
    if (match === '$${') return match.slice(1);
    if (!name) refuse(`Write a variable as \${NAME}, with only letters, digits and _ in its name`);
    return own(process.env, name) || refuse(`The environment variable ${name} is not set`);
  });
}
