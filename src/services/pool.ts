import { messageOf } from '../base/errors.ts';
import type { Logger } from '../base/log.ts';
import { changesetNumber } from '../base/system.ts';
import { own } from '../shared/json.ts';
import type { RecordReader } from '../store/transaction.ts';
import { serviceErrorOf } from '../translate/dispatch/call-provider.ts';
import type { ProviderType } from '../translate/providers/provider.ts';
import { TranslationService } from '../translate/service.ts';
import { ServiceError } from '../translate/service-error.ts';
import type { Descriptor, DescriptorDraft } from './descriptors/descriptor.ts';
import { DESCRIPTORS, openSecrets } from './descriptors/records.ts';
import type { Vault } from './descriptors/vault.ts';
import type { UsageLedger } from './usage.ts';

interface PoolOptions {
  reader: RecordReader;
  vault: Vault;
  providers: Record<string, ProviderType>;
  usage: UsageLedger;
  log: Logger;
}

type PooledService = { changeset: string; service: Promise<TranslationService> };

/** Keeps one running service for each descriptor, and replaces it when the descriptor is saved again. */
export class ServicePool {
  readonly #options: PoolOptions;
  readonly #running = new Map<string, PooledService>();
  /** Retired services that are finishing their requests, each with a promise that resolves when it has closed. */
  readonly #closing = new Map<Promise<TranslationService>, Promise<void>>();
  #closed = false;

  constructor(options: PoolOptions) {
    this.#options = options;
  }

  /**
   * Returns the descriptor's service, starting it if needed. A caller with an outdated descriptor gets the newer
   * service.
   */
  get(descriptor: Descriptor): Promise<TranslationService> {
    const { _doc, _system } = descriptor;
    const current = this.#running.get(_doc);
    if (current && changesetNumber(current.changeset) >= changesetNumber(_system.changeset)) return current.service;
    this.retire(_doc);
    const running = { changeset: _system.changeset, service: this.start(descriptor) };
    this.#running.set(_doc, running);
    running.service.catch(() => this.#running.get(_doc) === running && this.#running.delete(_doc));
    return running.service;
  }

  /** Starts a service outside the pool, which the caller must close. */
  async start(descriptor: Descriptor): Promise<TranslationService> {
    const { reader, vault } = this.#options;
    const secrets = await openSecrets(reader, vault, descriptor);
    // If the descriptor has been saved since it was read, these may be new secrets, which must not go to the old
    // endpoint.
    if ((await reader.get(DESCRIPTORS, descriptor._doc))?._system.changeset !== descriptor._system.changeset) {
      throw new ServiceError('passing', `Service "${descriptor.key}" has just been changed`);
    }
    return this.startDraft({ settings: descriptor, secrets, stored: descriptor });
  }

  /** Like `start`, for settings that may be unsaved. Usage is recorded for the `stored` descriptor, if there is one. */
  async startDraft({ settings, secrets: opened, stored }: DescriptorDraft): Promise<TranslationService> {
    const { providers, usage, log } = this.#options;
    const { key: name, type, configuration } = settings;
    const providerType = own(providers, type);
    if (this.#closed) throw new ServiceError('passing', 'The server is shutting down');
    if (!providerType)
      throw new ServiceError('setup', `Service "${name}" has the type "${type}", which this server lacks`);
    const config = { ...configuration.providerConfig, ...opened };
    const secrets = Object.values(opened).map((value) => (typeof value === 'string' ? value : JSON.stringify(value)));
    // Write pending usage first, so that it counts towards a budget that has just been set.
    await usage.flush();
    try {
      const provider = await providerType.create(config);
      const meter = stored && usage.meter({ ...stored, configuration });
      const identity = { type, config };
      return new TranslationService({ ...configuration, name, provider, identity, secrets, meter, log });
    } catch (error) {
      const fault = error instanceof ServiceError ? error : new ServiceError('setup', messageOf(error));
      throw serviceErrorOf(fault, { name, secrets });
    }
  }

  /**
   * Removes a descriptor's service from the pool. It closes in the background, once its requests in flight have ended.
   */
  retire(id: string): void {
    const service = this.#running.get(id)?.service;
    if (!service) return;
    this.#running.delete(id);
    const closed = service
      .then(
        (it) => it.close(),
        () => undefined,
      )
      .catch((error) =>
        this.#options.log.warn({ descriptor: id, reason: messageOf(error) }, 'could not close a service'),
      )
      .finally(() => this.#closing.delete(service));
    this.#closing.set(service, closed);
  }

  /** Aborts the requests in flight and closes every service. */
  async close(): Promise<void> {
    this.#closed = true;
    for (const id of [...this.#running.keys()]) this.retire(id);
    await Promise.allSettled([...this.#closing.keys()].map(async (service) => (await service).abort()));
    await Promise.all(this.#closing.values());
  }
}
