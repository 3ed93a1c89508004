import { checker, refuseProblems } from '../base/validation.ts';
import type { Feature } from '../feature.ts';
import { DEFINITION_SCHEMA, type Definition } from '../repository/definitions/definition.ts';
import type { Dictionary } from '../repository/definitions/dictionary.ts';

/** For a definition from a file, before it goes into a dictionary. */
export function checkDefinitionShape(definition: Definition): Definition {
  return checker<Definition>(`The definition ${definition._qname}`, DEFINITION_SCHEMA)(definition);
}

/** Holds a definition of the dictionary to all that a save of it would be held to. */
export function checkDefinition(definition: Definition, dictionary: Dictionary, features: Feature[]): void {
  dictionary.check(definition);
  refuseProblems(`The definition ${definition._qname}`, dictionary.presetProblems(definition));
  for (const feature of features) feature.checkDefinition?.(definition, dictionary);
}
