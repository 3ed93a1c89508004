import { SYSTEM } from '../../base/actor.ts';
import { DragomanError } from '../../base/errors.ts';
import { newId } from '../../base/ids.ts';
import { checkChangeset, checkReplaces, nextSystemFields } from '../../base/system.ts';
import { refuseProblems } from '../../base/validation.ts';
import { type JsonObject, own } from '../../shared/json.ts';
import { checkFilter } from '../../store/filter.ts';
import { type List, listRecords, type Page } from '../../store/list.ts';
import type { Filter, Store } from '../../store/store.ts';
import { type RecordReader, readerOf, Transaction, transact } from '../../store/transaction.ts';
import type { ProviderType } from '../../translate/providers/provider.ts';
import { ServiceError } from '../../translate/service-error.ts';
import { type Descriptor, type DescriptorBody, type DescriptorDraft, readDescriptor, SUBJECT } from './descriptor.ts';
import { MASK, secretsOf } from './provider-config.ts';
import { DESCRIPTORS, fallbacksOf, findDescriptor, KEYS, openSecrets, SECRETS } from './records.ts';
import type { Vault } from './vault.ts';

interface DescriptorsOptions {
  store: Store;
  vault: Vault;
  providers: Record<string, ProviderType>;
  /** Called inside the transaction of every save, to resume jobs that wait for a service to be fixed. */
  wake(transaction: Transaction): void;
  /** Called once a descriptor is gone. */
  deleted(id: string): void;
}

/** Stores service descriptors. Every `name` argument is a descriptor's key or its `_doc`. */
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
    return requireDescriptor(readerOf(this.#options.store), name);
  }

  list(filter: Filter, page: Page): Promise<List<Descriptor>> {
    checkFilter(filter);
    return listRecords(this.#options.store, DESCRIPTORS, { filter, sort: { key: 1 }, ...page }, (it) => it);
  }

  create(body: JsonObject, by = SYSTEM.name): Promise<Descriptor> {
    return transact(this.#options.store, (transaction) => this.#save(transaction, readDescriptor(body), by));
  }

  /** Replaces a descriptor. `changeset`, like the body's own, must be the current one when it is given. */
  update(name: string, body: JsonObject, by = SYSTEM.name, changeset?: string): Promise<Descriptor> {
    return transact(this.#options.store, async (transaction) => {
      const before = await requireDescriptor(transaction, name);
      checkReplaces(before, body);
      checkChangeset(before._system, changeset);
      return this.#save(transaction, readDescriptor(body), by, before);
    });
  }

  delete(name: string, changeset?: string): Promise<void> {
    return transact(this.#options.store, async (transaction) => {
      const { _doc, _system, key } = await requireDescriptor(transaction, name);
      checkChangeset(_system, changeset);
      transaction.delete(DESCRIPTORS, _doc);
      transaction.delete(SECRETS, _doc);
      transaction.delete(KEYS, key);
      transaction.afterCommit(() => this.#options.deleted(_doc));
    });
  }

  /** Checks a body as a save would, and stores nothing. With a `_doc`, its masks stand for that descriptor's secrets. */
  async draft(body: JsonObject): Promise<DescriptorDraft> {
    const transaction = new Transaction(this.#options.store);
    const settings = readDescriptor(body);
    const stored = body._doc === undefined ? undefined : await requireDescriptor(transaction, String(body._doc));
    const secrets = await this.#secretsOf(transaction, settings, stored);
    // If the descriptor was saved between the two reads, these may be new secrets, which must not go to the old
    // endpoint.
    if (await transaction.isCurrent()) return { settings, secrets, stored };
    throw new DragomanError('conflict', `Service "${stored?.key}" has just been changed; try again`);
  }

  async #save(transaction: Transaction, body: DescriptorBody, by: string, before?: Descriptor): Promise<Descriptor> {
    const _doc = before?._doc ?? newId();
    const secrets = await this.#secretsOf(transaction, body, before);
    const masks = Object.fromEntries(Object.keys(secrets).map((name) => [name, MASK]));
    const descriptor: Descriptor = {
      ...body,
      configuration: { ...body.configuration, providerConfig: { ...body.configuration.providerConfig, ...masks } },
      _doc,
      _system: nextSystemFields(before?._system, by),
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

  #secretsOf(reader: RecordReader, body: DescriptorBody, descriptor?: Descriptor): Promise<JsonObject> {
    const { providers, vault } = this.#options;
    const type = own(providers, body.type);
    if (!type) {
      throw new DragomanError(
        'invalid',
        `There is no service type "${body.type}"; use ${Object.keys(providers).join(', ')}`,
      );
    }
    if (!descriptor) return secretsOf(type, body);
    const secrets = (): Promise<JsonObject> =>
      openSecrets(reader, vault, descriptor).catch((error) => {
        throw error instanceof ServiceError ? new DragomanError('invalid', error.message) : error;
      });
    return secretsOf(type, body, { descriptor, secrets });
  }
}

async function requireDescriptor(reader: RecordReader, name: string): Promise<Descriptor> {
  const descriptor = await findDescriptor(reader, name);
  if (!descriptor) throw new DragomanError('not-found', `There is no descriptor "${name}"`);
  return descriptor;
}

/**
 * Refuses a cycle of fallbacks, and a newly named fallback that does not exist. One that was deleted after it was named
 * is allowed, so that it does not block other changes.
 */
async function checkFallback(transaction: Transaction, descriptor: Descriptor, before?: Descriptor): Promise<void> {
  const { fallback } = descriptor.configuration;
  const chain = await fallbacksOf(transaction, descriptor);
  const refuse = (message: string): void =>
    refuseProblems(SUBJECT, [{ path: 'configuration/fallback', code: 'fallback', message }]);
  if (chain.length === 0 && fallback !== undefined && fallback !== before?.configuration.fallback) {
    refuse(`names "${fallback}", which is no descriptor`);
  }
  if (chain.some(({ _doc }) => _doc === descriptor._doc)) {
    refuse(`goes round in a circle: ${[descriptor, ...chain].map(({ key }) => key).join(', ')}`);
  }
}
