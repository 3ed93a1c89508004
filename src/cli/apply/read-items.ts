import { readdir, readFile, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { LineCounter, parseAllDocuments } from 'yaml';
import { checkJson } from '../../base/check-json.ts';
import { messageOf } from '../../base/errors.ts';
import { DEFAULT_LIMITS } from '../../base/limits.ts';
import { decodeText, parseJson } from '../../base/text.ts';
import { expandVariables } from '../../base/variables.ts';
import { isDefinitionKind } from '../../repository/definitions/definition.ts';
import { defaultQName, isQName } from '../../repository/node.ts';
import { isObject, type JsonObject, type JsonValue } from '../../shared/json.ts';
import { type ApplyItem, labelOf, mapOrReportAll, refuse } from './item.ts';

const ITEM_FILE = /\.(json|ya?ml)$/i;
/** The depth limit catches YAML aliases that make a value contain itself. The server applies its own, lower one. */
const PARSE_LIMITS = { ...DEFAULT_LIMITS, depth: 500 };

/**
 * Reads every JSON and YAML file at or below `path`. A file holds one item or a list of them. `withVariables: false`
 * leaves `${NAME}` as it is, for a caller that needs no secrets.
 */
export async function readItems(path: string, { withVariables = true } = {}): Promise<ApplyItem[]> {
  const files = (await filesAt(path, new Set())).map((origin) => ({ origin }));
  if (files.length === 0) refuse(`There is no .json, .yaml or .yml file in ${path}`);
  const entries = await mapOrReportAll(files, async ({ origin }) => {
    const bytes = await readFile(origin).catch(() => refuse('It cannot be read'));
    const values = (/\.json$/i.test(origin) ? [parseJson(bytes, 'It')] : parseYaml(bytes)).flat();
    return values.map((value, index) => ({
      value,
      origin: values.length > 1 ? `${origin}, item ${index + 1}` : origin,
    }));
  });
  const origins = new Map<string, string>();
  return mapOrReportAll(entries.flat(), ({ value, origin }) => {
    const item = { ...classifyItem(value, withVariables), origin };
    const identity = item.body._qname ? item.name : labelOf(item);
    const duplicate = origins.get(identity);
    if (duplicate && item.kind !== 'project') refuse(`The ${labelOf(item)} is also in ${duplicate}`);
    origins.set(identity, origin);
    return item;
  });
}

async function filesAt(path: string, seen: Set<string>): Promise<string[]> {
  const entry = await stat(path).catch(() => refuse(`Cannot read ${path}`));
  if (!entry.isDirectory()) return ITEM_FILE.test(path) ? [path] : [];
  // A symbolic link to a parent folder would recurse for ever.
  const real = await realpath(path);
  if (seen.has(real)) return [];
  seen.add(real);
  const files: string[][] = [];
  for (const name of (await readdir(path).catch(() => refuse(`Cannot read ${path}`))).sort())
    if (!name.startsWith('.') && name !== 'node_modules') files.push(await filesAt(join(path, name), seen));
  return files.flat();
}

/** Parses each document of a YAML file. An error gives the position but not the text, which may hold a secret. */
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

/** Infers the kind of an item from its keys. Items have no field for it, as they are plain REST API bodies. */
function classifyItem(value: unknown, withVariables: boolean): Omit<ApplyItem, 'origin'> {
  if (!isObject(value)) refuse('An item must be an object');
  checkJson(value, PARSE_LIMITS);
  const { _doc, _system, _attachments, ...body }: JsonObject = JSON.parse(JSON.stringify(value));
  const { _type, _qname, key } = body;
  if (_type !== undefined || _qname !== undefined || body._features !== undefined) {
    if (!isQName(_qname) || _qname.startsWith(defaultQName('')))
      refuse(`A node or definition needs a _qname such as "custom:home", not ${JSON.stringify(_qname) ?? 'none'}`);
    return { kind: isDefinitionKind(_type) ? 'definition' : 'node', name: _qname, body };
  }
  if (key !== undefined && (body.type ?? body.url) !== undefined) {
    const filled = withVariables ? (withEnvironment(body) as JsonObject) : body;
    return { kind: body.type === undefined ? 'webhook' : 'descriptor', name: String(filled.key), body: filled };
  }
  // Only the server knows which settings a project has, so `validateItems` refuses what is no project either.
  return { kind: 'project', name: '', body };
}

/** Fills in the environment variables in every string of a value. */
function withEnvironment(value: JsonValue | undefined): JsonValue {
  if (Array.isArray(value)) return value.map(withEnvironment);
  if (isObject(value)) return Object.fromEntries(Object.entries(value).map(([key, it]) => [key, withEnvironment(it)]));
  if (typeof value !== 'string') return value ?? null;
  const onUnset = (name: string): never => refuse(`The environment variable ${name} is not set`);
  return expandVariables(value, { environment: process.env, isStrict: true, onUnset });
}
