import { DragomanError } from '../base/errors.ts';
import { isObject, type JsonObject, own } from '../base/json.ts';
import { checker } from '../base/validation.ts';
import type { Chain } from '../translate/answers.ts';
import { serviceErrorOf } from '../translate/dispatch/request.ts';
import { costOf, type Meter, type Price, type Usage } from '../translate/meter.ts';
import { builtInProviders } from '../translate/providers/index.ts';
import type { Provider } from '../translate/providers/provider.ts';
import { TranslationService } from '../translate/service.ts';
import { ServiceError } from '../translate/service-error.ts';
import type { ServiceConfig } from './config.ts';
import { type Environment, withVariables } from './variables.ts';

/** A passing fault is waited out for about seven seconds. */
const RETRIES = 3;
/** Dollars a million characters, for a config that states no `price`. */
const LIST_PRICES: Record<string, number> = { google: 20, aws: 15, azure: 10, apertium: 0, pseudo: 0 };

export function priceOf({ type, price }: ServiceConfig): Price | undefined {
  const perMillionCharacters = own(LIST_PRICES, type);
  return price ?? (perMillionCharacters === undefined ? undefined : { perMillionCharacters, currency: 'USD' });
}

/** The config's service and its fallbacks, and what they have been sent. */
export class RunningServices {
  readonly spent = { requests: 0, characters: 0, cost: 0 };
  readonly #started: TranslationService[] = [];

  /** With `sendsNothing`, variables need not be set, and the services are good for estimates only. */
  async start(config: ServiceConfig, environment: Environment, sendsNothing = false): Promise<Chain> {
    const { type, fallback, budget, providerConfig: written = {}, ...settings } = config;
    const providerType = own(builtInProviders, type);
    if (!providerType) throw new DragomanError('invalid', `There is no service of the type "${type}"`);
    const { configSchema } = providerType;
    const filled = withVariables(written, environment, sendsNothing ? configSchema : undefined);
    const providerConfig = checker<JsonObject>(`The providerConfig of "${type}"`, configSchema)(filled);
    const { properties } = configSchema;
    const secrets = Object.entries(isObject(properties) ? properties : {}).flatMap(([name, schema]) =>
      isObject(schema) && schema.writeOnly && providerConfig[name] ? String(providerConfig[name]) : [],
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

  /** Sends nothing more, and gives the requests under way `graceMs` to come back, as they are paid for. */
  async close(graceMs = 0): Promise<void> {
    const services = this.#started.splice(0);
    const timer = setTimeout(() => {
      for (const service of services) service.abort();
    }, graceMs);
    await Promise.all(services.map((service) => service.close())).finally(() => clearTimeout(timer));
  }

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
