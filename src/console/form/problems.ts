import { type JsonObject, valueAt } from '../../shared/json.ts';
import type { Problem } from '../../shared/replies/common.ts';
import { isEqual, objectAt, parsePath } from '../lib/json.ts';
import { choicesOf, isRequired, schemaAt } from './schema.ts';

const SUMMARIES = ['oneOf', 'anyOf', 'if'];

/**
 * The problems worth showing. For a block that fails `oneOf`, the validator lists what each kind of block would need,
 * and only what its own kind needs is kept.
 */
export function relevantProblems(problems: Problem[], root: JsonObject, node: JsonObject): Problem[] {
  const summaries = problems.filter(({ code }) => SUMMARIES.includes(code));
  const isUnder = (inner: Problem, { path }: Problem): boolean =>
    !summaries.includes(inner) &&
    (!path || inner.path === path || [`${path}/`, `${path}[`].some((it) => inner.path.startsWith(it)));
  const isOwn = ({ path: text, code }: Problem): boolean => {
    const path = parsePath(text, node);
    const [schema, parent] = [schemaAt(root, node, path), schemaAt(root, node, path.slice(0, -1))];
    const [key, value] = [String(path.at(-1)), valueAt(node, path)];
    if (code === 'required') return isRequired(parent, key);
    if (code === 'additionalProperties') return !Object.hasOwn(objectAt(parent, 'properties'), key);
    if (code === 'const' || code === 'enum')
      return choicesOf(schema)?.every((it) => !isEqual(it.value, value)) ?? false;
    if (code === 'type') return ![schema.type].flat().includes(Array.isArray(value) ? 'array' : typeof value);
    return Object.hasOwn(schema, code);
  };
  const kept = problems.filter(
    (problem) => !summaries.some((it) => it.code !== 'if' && isUnder(problem, it)) || isOwn(problem),
  );
  return kept.filter((problem) => !summaries.includes(problem) || !kept.some((it) => isUnder(it, problem)));
}
