import { Ajv, type ErrorObject } from 'ajv';
import ajvFormats from 'ajv-formats';
import type { Problem } from '../../base/errors.ts';
import { isObject, type JsonObject } from '../../base/json.ts';
import type { ProviderType } from '../../translate/providers/provider.ts';
import { invalid } from '../parse.ts';

/** What a read shows in the place of a secret. */
export const MASK = '********';

const ajv = new Ajv({ allErrors: true, strict: false, addUsedSchema: false });
ajvFormats.default(ajv);

export function secretNames({ configSchema: { properties } }: ProviderType): string[] {
  const all = Object.entries(isObject(properties) ? properties : {});
  return all.filter(([, schema]) => isObject(schema) && schema.writeOnly === true).map(([name]) => name);
}

/** Refuses a config that the provider could not use. No message quotes a value, for it may be a secret. */
export function checkProviderConfig(type: ProviderType, config: JsonObject): void {
  const validate = ajv.compile(type.configSchema);
  const problems = validate(config)
    ? []
    : (validate.errors ?? []).filter(({ keyword }) => keyword !== 'if').map(problemOf);
  const url = typeof config.endpoint === 'string' ? URL.parse(config.endpoint) : null;
  if (url?.username || url?.password) {
    problems.push(configProblem('endpoint', 'credentials', 'must not hold a user name or password'));
  }
  if (problems.length > 0) throw invalid('descriptor', problems);
}

export function configProblem(name: string, code: string, message: string): Problem {
  return { path: ['configuration', 'providerConfig', name].filter(Boolean).join('/'), code, message };
}

function problemOf({ instancePath, keyword, params, message = 'is not valid' }: ErrorObject): Problem {
  if (keyword === 'required') return configProblem(params.missingProperty, keyword, 'is required');
  if (keyword === 'additionalProperties')
    return configProblem(params.additionalProperty, keyword, 'is not a setting of this type');
  const reason = keyword === 'enum' ? `must be one of ${params.allowedValues.join(', ')}` : message;
  return configProblem(instancePath.slice(1), keyword, reason);
}
