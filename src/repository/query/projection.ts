import { expectObject } from '../../base/check-json.ts';
import { DragomanError } from '../../base/errors.ts';
import { isObject, type JsonObject } from '../../shared/json.ts';

/**
 * Compiles a query's `_fields` into a function that trims a row. `{title: 1}` keeps only the listed dotted paths, and
 * `{title: 0}` drops them; the two cannot be mixed. `_doc` is always kept.
 */
export function projection(fields: unknown): <T extends JsonObject>(node: T) => T {
  const entries = Object.entries(expectObject(fields ?? {}, '_fields')).filter(([path]) => path !== '_doc');
  const keeps = entries.some(([, wanted]) => wanted);
  if (keeps && entries.some(([, wanted]) => !wanted)) {
    throw new DragomanError('invalid', '_fields either lists the paths to keep (1) or the paths to leave out (0)');
  }
  const project = (value: unknown, paths: string[][]): unknown => {
    if (Array.isArray(value)) return value.map((item) => project(item, paths));
    if (!isObject(value)) return value;
    const properties = Object.entries(value).flatMap(([key, child]) => {
      const rests = paths.filter(([first]) => first === key).map((path) => path.slice(1));
      if (rests.length > 0 && rests.every((rest) => rest.length > 0)) return [[key, project(child, rests)]];
      return rests.length > 0 === keeps ? [[key, child]] : [];
    });
    return Object.fromEntries(properties);
  };
  const paths = entries.map(([path]) => path.split('.'));
  return (node) => (paths.length === 0 ? node : { ...(project(node, paths) as typeof node), _doc: node._doc });
}
