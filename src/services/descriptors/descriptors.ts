import { DragomanError, messageOf } from '../../base/errors.ts';
import { newId } from '../../base/ids.ts';
import { type JsonObject, own } from '../../base/json.ts';
import type { Query, Store } from '../../store/store.ts';
import { type Transaction, transact } from '../../store/transaction.ts';
import type { ProviderType } from '../../translate/providers/provider.ts';
import { type Page, pageOf } from '../page.ts';
import { invalid } from '../parse.ts';
import { type Descriptor, type DescriptorBody, parseDescriptor } from './descriptor.ts';
import { checkProviderConfig, configProblem, MASK, secretNames } from './provider-config.ts';
import {
  DESCRIPTORS,
  fallbacksOf,
  findDescriptor,
  KEYS,
  openSecrets,
  type Reader,
  readerOf,
  SECRETS,
} from './records.ts';
import type { Vault } from './vault.ts';

export interface DescriptorsOptions {
  store: Store;
  vault: Vault;
  providers: Record<string, ProviderType>;
  /** Called inside the transaction of every save. */
  wake(transaction: Transaction): void;
  /** Called once a descriptor is gone. */
  deleted(id: string): void;
}

/** Keeps service descriptors. Wherever one is named, its key does as well as its `_doc`. */
export class Descriptors {
  readonly #options: DescriptorsOptions;

  constructor(options: DescriptorsOptions) {
    this.#options = options;
  }

  /** The types that a descriptor can have. */
  types(): { type: string; title: string; configSchema: JsonObject }[] {
    return Object.entries(this.#options.providers).map(([type, { title, configSchema }]) => ({
      type,
      title,
      configSchema,
    }));
  }

  read(name: string): Promise<Descriptor> {
    return existing(readerOf(this.#options.store), name);
  }

  query(query: Query = {}): Promise<Page<Descriptor>> {
    return pageOf(this.#options.store, DESCRIPTORS, { ...query, sort: query.sort ?? { key: 1 } }, ({ data }) => data);
  }

  async create(input: unknown): Promise<Descriptor> {
    const body = parseDescriptor(input);
    return transact(this.#options.store, (transaction) => this.#save(transaction, body));
  }

  /** Replaces a descriptor. `changeset`, like the body's own, must be the current one when it is given. */
  async update(name: string, input: unknown, changeset?: string): Promise<Descriptor> {
    const body = parseDescriptor(input);
    return transact(this.#options.store, async (transaction) => {
      const before = await existing(transaction, name, [changeset, body._system?.changeset]);
      if (body._doc !== undefined && body._doc !== before._doc) {
        throw invalid('descriptor', [{ path: '_doc', code: 'mismatch', message: `is not that of "${before.key}"` }]);
      }
      return this.#save(transaction, body, before);
    });
  }

  delete(name: string, changeset?: string): Promise<void> {
    return transact(this.#options.store, async (transaction) => {
      const { _doc, key } = await existing(transaction, name, [changeset]);
      transaction.delete(DESCRIPTORS, _doc);
      transaction.delete(SECRETS, _doc);
      transaction.delete(KEYS, key);
      transaction.afterCommit(() => this.#options.deleted(_doc));
    });
  }

  async #save(transaction: Transaction, body: DescriptorBody, before?: Descriptor): Promise<Descriptor> {
    const _doc = before?._doc ?? newId();
    const secrets = await this.#secretsOf(transaction, body, before);
    const masks = Object.fromEntries(Object.keys(secrets).map((name) => [name, MASK]));
    const now = { ms: Date.now() };
    const descriptor: Descriptor = {
      ...body,
      configuration: { ...body.configuration, providerConfig: { ...body.configuration.providerConfig, ...masks } },
      _doc,
      _system: { changeset: newId(), created_on: before?._system.created_on ?? now, modified_on: now },
    };

    const holder = await findDescriptor(transaction, body.key);
    if (holder && holder._doc !== _doc)
      throw new DragomanError('conflict', `There is already a descriptor "${body.key}"`);
    if (before) transaction.delete(KEYS, before.key);
    transaction.put(KEYS, body.key, { descriptor: _doc });
    transaction.put(DESCRIPTORS, _doc, descriptor);
    if (Object.keys(secrets).length === 0) transaction.delete(SECRETS, _doc);
    else transaction.put(SECRETS, _doc, { sealed: await this.#options.vault.seal(secrets, _doc) });
    await checkFallback(transaction, descriptor, before);
    this.#options.wake(transaction);
    return descriptor;
  }

  /** Checks the provider's config and gives its secrets, with the stored one for each mask. */
  async #secretsOf(reader: Reader, body: DescriptorBody, before?: Descriptor): Promise<JsonObject> {
    const { providers, vault } = this.#options;
    const type = own(providers, body.type);
    if (!type) {
      const message = `"${body.type}" is none of ${Object.keys(providers).join(', ')}`;
      throw invalid('descriptor', [{ path: 'type', code: 'enum', message }]);
    }
    const config = body.configuration.providerConfig;
    const names = secretNames(type).filter((name) => config[name] !== undefined);
    const masked = names.filter((name) => config[name] === MASK);
    const refusal = (message: string): DragomanError =>
      invalid(
        'descriptor',
        masked.map((name) => configProblem(name, 'secret', message)),
      );

    let stored: JsonObject = {};
    if (before && masked.length > 0) {
      if (destinationOf(before) !== destinationOf(body))
        throw refusal('must be entered again when the type, provider or endpoint changes');
      stored = await openSecrets(reader, vault, before).catch((error) => {
        throw error instanceof DragomanError ? error : refusal(messageOf(error));
      });
    }
    if (masked.some((name) => stored[name] === undefined)) throw refusal('must be the secret itself, not its mask');
    const secrets = Object.fromEntries(
      names.map((name) => [name, masked.includes(name) ? stored[name] : config[name]]),
    );
    checkProviderConfig(type, { ...config, ...secrets });
    return secrets;
  }
}

async function existing(reader: Reader, name: string, changesets: (string | undefined)[] = []): Promise<Descriptor> {
  const descriptor = await findDescriptor(reader, name);
  if (!descriptor) throw new DragomanError('not-found', `There is no descriptor "${name}"`);
  if (changesets.some((changeset) => changeset !== undefined && changeset !== descriptor._system.changeset)) {
    throw new DragomanError('conflict', `Descriptor "${descriptor.key}" has changed since it was read`);
  }
  return descriptor;
}

/** Who gets to see the secrets. Whoever may change that must know them already. */
function destinationOf({ type, configuration: { providerConfig } }: DescriptorBody): string {
  return JSON.stringify([type, providerConfig.provider, providerConfig.endpoint]);
}

async function checkFallback(transaction: Transaction, descriptor: Descriptor, before?: Descriptor): Promise<void> {
  const { fallback } = descriptor.configuration;
  const chain = await fallbacksOf(transaction, descriptor);
  const refusal = (message: string): DragomanError =>
    invalid('descriptor', [{ path: 'configuration/fallback', code: 'fallback', message }]);
  if (chain.length === 0 && fallback !== undefined && fallback !== before?.configuration.fallback) {
    throw refusal(`there is no descriptor "${fallback}"`);
  }
  if (chain.some(({ _doc }) => _doc === descriptor._doc)) {
    throw refusal(`goes round in a circle: ${[descriptor, ...chain].map(({ key }) => key).join(', ')}`);
  }
}
