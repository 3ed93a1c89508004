import { DragomanError } from '../base/errors.ts';
import { checker } from '../base/validation.ts';
import { type Environment, expandVariables } from '../base/variables.ts';
import { type JsonObject, own, valueAt } from '../shared/json.ts';
import { serviceErrorOf } from '../translate/dispatch/call-provider.ts';
import type { ServiceChain } from '../translate/fallbacks.ts';
import { costOf, type Meter, type Price, type Usage } from '../translate/meter.ts';
import { secretNames } from '../translate/providers/config.ts';
import { builtInProviders } from '../translate/providers/index.ts';
import type { Provider } from '../translate/providers/provider.ts';
import { TranslationService } from '../translate/service.ts';
import { ServiceError } from '../translate/service-error.ts';
import type { ServiceConfig } from './config.ts';

/** With back-off, three retries wait about seven seconds in all. */
const RETRIES = 3;
/** US dollars per million characters, used when the config gives no `price`. */
const LIST_PRICES: Record<string, number> = { google: 20, aws: 15, azure: 10, apertium: 0, pseudo: 0 };

export function priceOf({ type, price }: ServiceConfig): Price | undefined {
  const perMillionCharacters = own(LIST_PRICES, type);
  return price ?? (perMillionCharacters === undefined ? undefined : { perMillionCharacters, currency: 'USD' });
}

/** Starts and stops the services of one run, and totals their usage. */
export class RunningServices {
  readonly spent = { requests: 0, characters: 0, cost: 0 };
  readonly #started: TranslationService[] = [];

  /** Starts the service and its fallbacks. With `sendsNothing` it serves estimates only, and needs no credentials. */
  async start(config: ServiceConfig, environment: Environment, sendsNothing = false): Promise<ServiceChain> {
    const { type, fallback, budget, providerConfig: written = {}, ...settings } = config;
    const providerType = own(builtInProviders, type);
    if (!providerType) throw new DragomanError('invalid', `There is no service of the type "${type}"`);
    const { configSchema } = providerType;
    const filled = withVariables(written, environment, sendsNothing ? configSchema : undefined);
    const providerConfig = checker<JsonObject>(`The providerConfig of "${type}"`, configSchema)(filled);
    const secrets = secretNames(providerType).flatMap((name) =>
      providerConfig[name] ? String(providerConfig[name]) : [],
    );
    const create = async (): Promise<Provider> => providerType.create(providerConfig);
    const provider = await create().catch((error) => {
      throw new DragomanError('invalid', serviceErrorOf(error, { name: type, secrets }).message);
    });
    const price = priceOf(config);
    const meter = this.#meter(price, budget);
    const service = new TranslationService({
      retries: RETRIES,
      ...settings,
      name: type,
      provider,
      identity: { type, config: providerConfig },
      secrets,
      price,
      meter,
      pseudoMemory: new Map(),
    });
    this.#started.push(service);
    return [service, ...(fallback && !sendsNothing ? await this.start(fallback, environment) : [])];
  }

  /**
   * Stops sending. Requests in flight are already paid for, so they get `graceMs` to finish before they are aborted.
   */
  async close(graceMs = 0): Promise<void> {
    const services = this.#started.splice(0);
    const timer = setTimeout(() => {
      for (const service of services) service.abort();
    }, graceMs);
    await Promise.all(services.map((service) => service.close())).finally(() => clearTimeout(timer));
  }

  /** A meter that adds to `spent` and enforces the service's budget of characters for this run. */
  #meter(price: Price | undefined, budget = Number.POSITIVE_INFINITY): Meter {
    let reserved = 0;
    return {
      reserve: async (characters) => {
        if (reserved + characters > budget)
          throw new ServiceError('budget', `The budget of ${budget} characters a run is spent`);
        reserved += characters;
        return async () => {
          reserved -= characters;
        };
      },
      record: (_, { requests = 0, characters = 0, inputTokens = 0, outputTokens = 0 }: Partial<Usage>) => {
        this.spent.requests += requests;
        this.spent.characters += characters;
        this.spent.cost += costOf({ characters, inputTokens, outputTokens }, price ?? {});
      },
    };
  }
}

/**
 * Substitutes `${NAME}` and `${NAME:-default}` in a provider's config, and throws for an unset variable. For dry runs,
 * pass the config's schema as `standInsFor`: an unset variable then gets a dummy value that passes validation.
 */
function withVariables(config: JsonObject, environment: Environment, standInsFor?: JsonObject): JsonObject {
  const fill = (field: string, text: string): string => {
    const onUnset = (name: string): string => {
      if (!standInsFor) {
        const message = `The environment variable ${name} is not set, and the service's ${field} needs it`;
        throw new DragomanError('invalid', message);
      }
      if (field === 'endpoint' && text.startsWith('$')) return 'http://unset.invalid';
      return String(valueAt(standInsFor, ['properties', field, 'enum', 0]) ?? 'unset');
    };
    // Not strict: in existing configs, `$${NAME}` is a dollar sign before a variable.
    return expandVariables(text, { environment, onUnset });
  };
  return Object.fromEntries(
    Object.entries(config).map(([field, value]) => [field, typeof value === 'string' ? fill(field, value) : value]),
  );
}
