import { DragomanError } from '../base/errors.ts';
import { newId } from '../base/ids.ts';
import { checkLimit, type Limits } from '../base/limits.ts';
import { canonicalLocale } from '../base/locale.ts';
import { compilePaths } from '../base/path-patterns.ts';
import { checkChangeset, checkReplaces, nextSystemFields } from '../base/system.ts';
import { checker } from '../base/validation.ts';
import type { JsonObject } from '../shared/json.ts';
import type { Project, ProjectSettings } from '../shared/replies/content.ts';
import { checkFilter } from '../store/filter.ts';
import { type List, listRecords, type Page } from '../store/list.ts';
import type { Collection, Filter, Store } from '../store/store.ts';
import { transact } from '../store/transaction.ts';
import { contentOf } from './node.ts';
import { DEFAULT_ID, putRepository } from './repository-record.ts';

export type { Project } from '../shared/replies/content.ts';

export const PROJECTS: Collection<Project> = { name: 'projects' };

const OWN_SETTINGS = {
  title: { type: 'string' },
  locales: { type: 'array', items: { type: 'string', format: 'locale' } },
  excludePaths: { type: 'array', items: { type: 'string' } },
};

export async function readProject(store: Store, id: string): Promise<Project> {
  return (await store.get(PROJECTS, id))?.data ?? noSuchProject(id);
}

export class Projects {
  /** The JSON Schema of a project's settings, with those of features. */
  readonly settingsSchema: JsonObject;
  readonly #store: Store;
  readonly #limits: Limits;
  readonly #checkSettings: (settings: unknown) => ProjectSettings;

  /** `featureSettings` has a JSON Schema for each further property that is to be validated. */
  constructor(store: Store, limits: Limits, featureSettings: JsonObject = {}) {
    this.settingsSchema = { type: 'object', properties: { ...featureSettings, ...OWN_SETTINGS } };
    this.#checkSettings = checker('The project', this.settingsSchema);
    this.#store = store;
    this.#limits = limits;
  }

  get(id: string): Promise<Project> {
    return readProject(this.#store, id);
  }

  list(filter: Filter, page: Page): Promise<List<Project>> {
    checkFilter(filter);
    return listRecords(this.#store, PROJECTS, { filter, ...page }, (project) => project);
  }

  /** Creates a project together with its repository. If a project with `_doc` exists, returns it unchanged. */
  create(body: JsonObject, by: string, _doc = newId()): Promise<Project> {
    return transact(this.#store, async (transaction) => {
      const existing = await transaction.get(PROJECTS, _doc);
      if (existing) return existing;
      const repositoryId = _doc === DEFAULT_ID ? DEFAULT_ID : newId();
      const project = {
        ...this.#parseSettings(body),
        _doc,
        repositoryId,
        stackId: _doc,
        _system: nextSystemFields(undefined, by),
      };
      putRepository(transaction, { _doc: repositoryId, projectId: _doc, title: project.title }, by);
      transaction.put(PROJECTS, _doc, project);
      return project;
    });
  }

  update(id: string, body: JsonObject, by: string, changeset?: string): Promise<Project> {
    return transact(this.#store, async (transaction) => {
      const current = (await transaction.get(PROJECTS, id)) ?? noSuchProject(id);
      checkReplaces(current, body);
      checkChangeset(current._system, changeset);
      const { repositoryId, title } = current;
      const project = {
        title,
        ...this.#parseSettings(body),
        _doc: id,
        repositoryId,
        stackId: id,
        _system: nextSystemFields(current._system, by),
      };
      transaction.put(PROJECTS, id, project);
      return project;
    });
  }

  #parseSettings(body: JsonObject): ProjectSettings & { locales: string[] } {
    const settings = this.#checkSettings(contentOf(body));
    const locales = [...new Set(settings.locales?.map(canonicalLocale))];
    checkLimit(this.#limits, 'locales', locales.length);
    // Compiled only to refuse a malformed pattern.
    compilePaths(settings.excludePaths ?? []);
    return { ...settings, locales };
  }
}

function noSuchProject(id: string): never {
  throw new DragomanError('not-found', `There is no project "${id}"`);
}
