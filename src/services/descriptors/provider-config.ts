import type { Ajv } from 'ajv';
import { createAjv, problemsOf, refuseProblems } from '../../base/validation.ts';
import type { JsonObject } from '../../shared/json.ts';
import { secretNames } from '../../translate/providers/config.ts';
import type { ProviderType } from '../../translate/providers/provider.ts';
import { type DescriptorBody, SUBJECT } from './descriptor.ts';

/** What a read shows in the place of a secret. */
export const MASK = '********';

const PATH = ['configuration', 'providerConfig'];

let ajv: Ajv | undefined;

/**
 * Validates a descriptor's `providerConfig` and returns its secrets in plain text. A mask stands for the stored secret,
 * but only while the type, provider and endpoint are unchanged. Otherwise an editor could send a secret that they do
 * not know to their own server.
 */
export async function secretsOf(
  type: ProviderType,
  body: DescriptorBody,
  before?: { descriptor: DescriptorBody; secrets(): Promise<JsonObject> },
): Promise<JsonObject> {
  const config = body.configuration.providerConfig;
  const names = secretNames(type).filter((name) => config[name] !== undefined);
  const masked = names.filter((name) => config[name] === MASK);
  if (before && destinationOf(before.descriptor) !== destinationOf(body)) {
    refuse(masked, 'must be entered again when the type, provider or endpoint changes');
  }
  const stored = before && masked.length > 0 ? await before.secrets() : {};
  refuse(
    masked.filter((name) => stored[name] === undefined),
    'must be the secret itself, not its mask',
  );
  const secrets = Object.fromEntries(names.map((name) => [name, (masked.includes(name) ? stored : config)[name]]));

  ajv ??= createAjv();
  const validate = ajv.compile(type.configSchema);
  const whole = { ...config, ...secrets };
  const errors = validate(whole) ? [] : validate.errors?.filter(({ keyword }) => keyword !== 'if');
  refuseProblems(SUBJECT, problemsOf(errors, whole, PATH));
  const url = typeof config.endpoint === 'string' ? URL.parse(config.endpoint) : null;
  if (url?.username || url?.password) refuse(['endpoint'], 'must not hold a user name or password');
  return secrets;
}

function destinationOf({ type, configuration: { providerConfig } }: DescriptorBody): string {
  return JSON.stringify([type, providerConfig.provider, providerConfig.endpoint]);
}

function refuse(names: readonly string[], message: string): void {
  refuseProblems(
    SUBJECT,
    names.map((name) => ({ path: [...PATH, name].join('/'), code: 'secret', message })),
  );
}
