import { LRUCache } from 'lru-cache';
import { DragomanError } from '../../base/errors.ts';
import { newId } from '../../base/ids.ts';
import { checker, refuseProblems } from '../../base/validation.ts';
import type { Collection, Store } from '../../store/store.ts';
import type { Transaction } from '../../store/transaction.ts';
import { defaultQName, type NodeDraft } from '../node.ts';
import { DICTIONARIES, NODES } from '../records.ts';
import {
  CORE_DEFINITIONS,
  DEFINITION_KINDS,
  DEFINITION_SCHEMA,
  type Definition,
  isDefinitionKind,
} from './definition.ts';
import { Dictionary } from './dictionary.ts';
import { indexedNodes } from './indexed-paths.ts';

const checkShape = checker<Definition>('The definition', DEFINITION_SCHEMA);

/**
 * Loads and caches each branch's `Dictionary`. The cache is keyed by the version in the branch's `DICTIONARIES` record,
 * so a change made on one server is seen by all.
 */
export class Dictionaries {
  readonly #store: Store;
  readonly #builtIn: Dictionary;
  readonly #cache = new LRUCache<string, Dictionary>({ max: 100 });

  constructor(store: Store, featureDefinitions: Definition[]) {
    this.#store = store;
    this.#builtIn = new Dictionary([...CORE_DEFINITIONS, ...featureDefinitions]);
  }

  get builtIn(): Dictionary {
    return this.#builtIn;
  }

  /** The branch's current dictionary. With a transaction, the commit conflicts if a definition changes meanwhile. */
  async of(branch: string, transaction?: Transaction): Promise<Dictionary> {
    const current = await (transaction?.get(DICTIONARIES, branch) ??
      this.#store.get(DICTIONARIES, branch).then((stored) => stored?.data));
    if (!current) return this.#builtIn;
    const cached = this.#cache.get(current.version);
    if (cached) return cached;
    const dictionary = await this.#load(branch, transaction);
    this.#cache.set(current.version, dictionary);
    this.#buildIndexes(indexedNodes(dictionary.all()));
    return dictionary;
  }

  /**
   * Call it after staging the write of a definition. Validates all definitions as that write leaves them, refuses to
   * remove one that is in use, and stages a new dictionary version.
   */
  async stageChange(branch: string, transaction: Transaction, before?: NodeDraft, after?: NodeDraft): Promise<void> {
    if (after && after._qname === defaultQName(after._doc)) {
      throw new DragomanError('invalid', 'A definition needs a _qname, such as "custom:article"');
    }
    if (after) checkShape(after);
    const dictionary = await this.#load(branch, transaction);
    for (const definition of dictionary.all().filter(({ _qname }) => !this.#builtIn.get(_qname))) {
      dictionary.check(definition);
      refuseProblems(`The definition ${definition._qname}`, dictionary.presetProblems(definition));
    }
    if (before && before._qname !== after?._qname) await this.#refuseIfUsed(branch, before);
    const indexed = indexedNodes(dictionary.all());
    transaction.afterCommit(() => this.#buildIndexes(indexed));
    const version = newId();
    transaction.put(DICTIONARIES, branch, { version });
    this.#cache.set(version, dictionary);
  }

  /** Builds in the background; queries scan until an index is ready. A failed build is retried at the next start. */
  #buildIndexes(nodes: Collection<unknown>): void {
    this.#store.prepare([nodes]).catch(() => {});
  }

  /** Reads the branch's definitions, including those that `transaction` has staged, and adds the built-in ones. */
  async #load(branch: string, transaction?: Transaction): Promise<Dictionary> {
    const filter = { branch, kind: 'node', 'node._type': { $in: [...DEFINITION_KINDS] } };
    const stored = (await this.#store.query(NODES, { filter })).map(({ id, data }) => [id, data] as const);
    const records = [...new Map([...stored, ...(transaction?.written(NODES) ?? [])]).values()];
    const own = records.filter((it) => it?.branch === branch && it.kind === 'node' && isDefinitionKind(it.node._type));
    return new Dictionary([...this.#builtIn.all(), ...own.map((record) => record?.node as Definition)]);
  }

  async #refuseIfUsed(branch: string, { _type, _qname }: NodeDraft): Promise<void> {
    const use = _type === 'd:feature' ? { [`node._features.${_qname}`]: { $exists: true } } : { 'node._type': _qname };
    const [user] = await this.#store.query(NODES, {
      filter: { branch, kind: { $in: ['node', 'association'] }, ...use },
      limit: 1,
    });
    if (user) throw new DragomanError('conflict', `${_qname} is still used, by node ${user.data.node._doc} for one`);
  }
}
