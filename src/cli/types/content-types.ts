import type { Definition } from '../../repository/definitions/definition.ts';
import type { Dictionary } from '../../repository/definitions/dictionary.ts';
import { mergedSchema } from '../../repository/definitions/merged-schema.ts';
import { BASE_TYPE } from '../../repository/node.ts';
import type { JsonObject } from '../../shared/json.ts';
import { docComment, TypePrinter, union } from './type-printer.ts';

/** The first line of the module, by which the command knows a file that it may replace. */
export const HEADER = '// Written by `dragoman types`. Do not edit.';

/**
 * A TypeScript module with a type for each content type, and `ContentTypes`, which maps each QName to that type and
 * its subtypes. Equal definitions give equal text, in whatever order they were made.
 */
export function printContentTypes(dictionary: Dictionary): string {
  const qnames = dictionary
    .all()
    .filter(({ _type, _qname }) => _type === 'd:type' && _qname !== 'n:root')
    .map(({ _qname }) => _qname)
    .sort();
  const printer = new TypePrinter(
    (nodeType = BASE_TYPE) => `ContentTypes[${JSON.stringify(qnames.includes(nodeType) ? nodeType : BASE_TYPE)}]`,
  );
  const names = new Map(qnames.map((qname) => [qname, printer.newName(qname)]));
  const declarations = [...names].map(([qname, name]) => {
    const root = rowSchema(dictionary, dictionary.get(qname) as Definition);
    return `${docComment(root)}export type ${name} = ${printer.print(root, { root })};`;
  });
  const members = qnames.map((qname) => {
    const included = qname === BASE_TYPE ? qnames : dictionary.subtypes(qname).sort();
    return `  ${JSON.stringify(qname)}: ${union(included.flatMap((it) => names.get(it) ?? []))};`;
  });
  const body = [
    ...declarations,
    ...printer.aliases,
    `/** Each type with its subtypes, for \`createClient<ContentTypes>\`. */\nexport interface ContentTypes {\n${members.join('\n')}\n}\n`,
  ].join('\n\n');
  const imports = body.includes('Reference<ContentTypes')
    ? '\nimport type { Reference } from "dragoman-cms/client";'
    : '';
  return `${HEADER}${imports}\n\n${body}`;
}

/** A type's merged schema, with the `_type` that tells its rows from those of other types. */
function rowSchema(dictionary: Dictionary, type: Definition): JsonObject {
  const schema = mergedSchema(dictionary, type, {});
  return {
    ...schema,
    ...(type._qname === BASE_TYPE && { additionalProperties: true }),
    properties: { _type: { const: type._qname }, ...(schema.properties as JsonObject) },
    required: ['_type', ...(Array.isArray(schema.required) ? schema.required : [])],
  };
}
