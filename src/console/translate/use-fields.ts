import { useQuery } from '@tanstack/preact-query';
import { useMemo } from 'preact/hooks';
import { formatPath, type JsonObject, type Path } from '../../shared/json.ts';
import type { Features } from '../../shared/replies/content.ts';
import type { FieldRow, SegmentRow } from '../../shared/replies/translation.ts';
import { localeOf, readSchema } from '../api/nodes.ts';
import { useWorkspace } from '../api/workspace.ts';
import { labelAt } from '../form/schema.ts';
import { objectAt, walk } from '../lib/json.ts';
import type { TranslationPair } from './pair.ts';

/** A field with its segments. A list or group that is locked as a whole has those of all the texts in it. */
export type FieldWithSegments = { field: FieldRow; path: Path; label: string; rows: SegmentRow[] };

type Fields = { fields: FieldWithSegments[]; schema: JsonObject; from: string | undefined };

/** The fields of a translation in the order of the editor's form, with the master's schema and locale. */
export function useFields({ master, fields, segments }: TranslationPair, stored: JsonObject): Fields {
  const workspace = useWorkspace();
  const { data: loaded } = useQuery({
    queryKey: [`${workspace.branchPath}/schemas`, master._type],
    queryFn: () => readSchema(workspace, master._type, Object.keys(master._features)),
  });
  return useMemo(() => {
    const schema = loaded ?? {};
    const paths = new Map([...walk(master), ...walk(stored)].map(([at]) => [formatPath(at), at]));
    const byPath = new Map(
      fields.map((field): [string, FieldWithSegments] => {
        const path = paths.get(field.path) ?? [field.path];
        return [field.path, { field, path, label: labelAt(schema, stored, path), rows: [] }];
      }),
    );
    for (const row of segments) {
      const around = paths.get(row.path)?.map((_, depth, all) => formatPath(all.slice(0, depth + 1))) ?? [];
      byPath.get([row.path, ...around].find((it) => byPath.has(it)) ?? '')?.rows.push(row);
    }
    const order = ['title', ...Object.keys(objectAt(schema, 'properties'))];
    const rank = ({ path }: FieldWithSegments): number => order.indexOf(String(path[0])) + 1 || order.length + 1;
    return {
      fields: [...byPath.values()].sort((a, b) => rank(a) - rank(b)),
      schema,
      from: localeOf(master._features) ?? localeOf(objectAt(schema, '_features') as Features),
    };
  }, [loaded, master, stored, fields, segments]);
}
