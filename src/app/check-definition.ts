import { checker, refuseProblems } from '../base/validation.ts';
import type { Feature } from '../feature.ts';
import { DEFINITION_SCHEMA, type Definition } from '../repository/definitions/definition.ts';
import type { Dictionary } from '../repository/definitions/dictionary.ts';

/** Validates the keys of a definition that was read from a file. Call it before putting that into a `Dictionary`. */
export function checkDefinitionShape(definition: Definition): Definition {
  return checker<Definition>(`The definition ${definition._qname}`, DEFINITION_SCHEMA)(definition);
}

/** Runs the checks that saving the definition would run, including features' own. `dictionary` must contain it. */
export function checkDefinition(definition: Definition, dictionary: Dictionary, features: Feature[]): void {
  dictionary.check(definition);
  refuseProblems(`The definition ${definition._qname}`, dictionary.presetProblems(definition));
  for (const feature of features) feature.checkDefinition?.(definition, dictionary);
}
