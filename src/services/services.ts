import type { Logger } from '../base/log.ts';
import type { JsonObject } from '../shared/json.ts';
import type { Collection, Store } from '../store/store.ts';
import { type RecordReader, readerOf, type Transaction } from '../store/transaction.ts';
import type { Translator } from '../translate/field.ts';
import type { ProviderType } from '../translate/providers/provider.ts';
import type { TranslationService } from '../translate/service.ts';
import { ServiceError } from '../translate/service-error.ts';
import { createTranslator } from '../translate/translator.ts';
import { SPENDING } from './budget.ts';
import type { Descriptor } from './descriptors/descriptor.ts';
import { Descriptors } from './descriptors/descriptors.ts';
import { DESCRIPTORS, fallbacksOf, findDescriptor, KEYS, SECRETS } from './descriptors/records.ts';
import { Vault } from './descriptors/vault.ts';
import { GLOSSARIES, Glossaries, TERMS } from './glossaries.ts';
import { MEMORY } from './memory/entry.ts';
import { StoredMemory } from './memory/stored-memory.ts';
import { ServicePool } from './pool.ts';
import { runTrial, type TrialResult } from './trial.ts';
import { USAGE, UsageLedger } from './usage.ts';

interface ServicesOptions {
  store: Store;
  /** Encrypts the descriptors' secrets. */
  secretKey: string;
  providers: Record<string, ProviderType>;
  log: Logger;
  /** Called inside the transaction of every descriptor save, to resume the work that waits for one. */
  wake(transaction: Transaction): void;
}

/** `service` is a descriptor's key or `_doc`, and `project` a project's `_doc`. */
type TranslatorSelection = { service: string; project: string };

/** Creates translators, and owns what they are made from: descriptors, translation memory, glossaries and usage. */
export class Services {
  readonly collections: readonly Collection<unknown>[] = [
    DESCRIPTORS,
    SECRETS,
    KEYS,
    MEMORY,
    TERMS,
    GLOSSARIES,
    USAGE,
    SPENDING,
  ];
  readonly descriptors: Descriptors;
  readonly memory: StoredMemory;
  readonly glossaries: Glossaries;
  readonly vault: Vault;
  readonly usage: UsageLedger;
  readonly #reader: RecordReader;
  readonly #pool: ServicePool;
  readonly #log: Logger;

  constructor({ store, secretKey, providers, log, wake }: ServicesOptions) {
    const vault = new Vault(secretKey);
    this.vault = vault;
    this.#log = log;
    this.#reader = readerOf(store);
    this.memory = new StoredMemory(store);
    this.glossaries = new Glossaries(store);
    this.usage = new UsageLedger(store, log);
    this.#pool = new ServicePool({ reader: this.#reader, vault, providers, usage: this.usage, log });
    this.descriptors = new Descriptors({ store, vault, providers, wake, deleted: (id) => this.#pool.retire(id) });
  }

  /**
   * Creates a translator from the current descriptor and glossary, including changes made on other servers. Rejects
   * with a `setup` fault when the service is missing or disabled.
   */
  async translator(selection: TranslatorSelection): Promise<Translator> {
    const descriptors = await this.#descriptorsOf(selection.service);
    const [first, ...rest] = descriptors;
    const [service, fallbacks, glossary] = await Promise.all([
      this.#pool.get(first),
      this.#startFallbacks(rest),
      this.glossaries.load(selection.project),
    ]);
    const translator = createTranslator({ service, fallbacks, glossary, memory: this.memory.of(selection.project) });
    return {
      estimate: translator.estimate,
      translate: (field, options) =>
        translator.translate(field, options).catch(async (error) => {
          // Retry if a descriptor was saved during the call. Otherwise the job would wait for a fix that has already
          // been saved, and nothing would wake it.
          if (!(error instanceof ServiceError)) throw error;
          if (versionOf(await this.#descriptorsOf(selection.service)) === versionOf(descriptors)) throw error;
          return (await this.translator(selection)).translate(field, options);
        }),
    };
  }

  /** Tests a descriptor, enabled or not, on a sample `{text, from, to}`. A service fault is returned, not thrown. */
  async test(name: string, sample: unknown = {}): Promise<TrialResult> {
    const descriptor = await this.descriptors.read(name);
    return runTrial(() => this.#pool.start(descriptor), sample);
  }

  /** Like `test`, for the body of a descriptor that has not been saved. */
  async testDraft(body: JsonObject, sample: unknown): Promise<TrialResult> {
    const draft = await this.descriptors.draft(body);
    return runTrial(() => this.#pool.startDraft(draft), sample);
  }

  /**
   * Aborts the requests in flight and writes pending usage. Call it after jobs have drained and before closing the
   * store.
   */
  async close(): Promise<void> {
    await this.#pool.close();
    await this.usage.flush();
  }

  /** The service's descriptor, and then its enabled fallbacks. */
  async #descriptorsOf(name: string): Promise<[Descriptor, ...Descriptor[]]> {
    const first = await findDescriptor(this.#reader, name);
    if (!first) throw new ServiceError('setup', `There is no service "${name}"; create a descriptor with that key`);
    if (!first.configuration.enabled) throw new ServiceError('setup', `Service "${first.key}" is disabled`);
    const fallbacks = await fallbacksOf(this.#reader, first);
    return [first, ...fallbacks.filter(({ _doc, configuration }) => configuration.enabled && _doc !== first._doc)];
  }

  /** Logs and skips a fallback that cannot start, so that the main service can still be used. */
  async #startFallbacks(fallbacks: readonly Descriptor[]): Promise<TranslationService[]> {
    const started = fallbacks.map((descriptor) =>
      this.#pool.get(descriptor).catch((error) => {
        if (!(error instanceof ServiceError)) throw error;
        this.#log.warn({ service: descriptor.key, reason: error.message }, 'a fallback cannot be used');
        return [];
      }),
    );
    return (await Promise.all(started)).flat();
  }
}

function versionOf(descriptors: readonly Descriptor[]): string {
  return descriptors.map(({ _system }) => _system.changeset).join();
}
