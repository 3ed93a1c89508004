import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { JsonObject } from '../../shared/json.ts';
import { type Actor, ROLES, type Role } from '../../shared/replies/access.ts';
import type { List } from '../../shared/replies/common.ts';
import type { ContentNode, Definition, Project } from '../../shared/replies/content.ts';
import { canonicalLocale } from '../lib/locales.ts';
import { path } from '../lib/route.ts';
import { readStored } from '../lib/storage.ts';
import { humanize } from '../lib/wording.ts';
import { api } from './client.ts';
import { invalidate, polledQuery } from './queries.ts';

/** A definition with JSON Schema's annotations. One that is built in has no `_doc`. */
export type ListedDefinition = Definition & { _doc?: string; title?: string; description?: string };

/** Who is signed in, and the project that they work in. */
export class Workspace {
  readonly user: Actor;
  readonly projects: Project[];
  readonly project: Project;
  definitions: ListedDefinition[] = [];

  private constructor(user: Actor, projects: Project[]) {
    const withId = (id: unknown): Project | undefined => projects.find(({ _doc }) => _doc === id);
    const project = withId(readStored('project')) ?? withId('default') ?? projects[0];
    if (!project) throw new Error('This server has no project');
    this.user = user;
    this.projects = projects;
    this.project = project;
  }

  static async load(): Promise<Workspace> {
    const [{ user }, projects] = await Promise.all([
      api.get<{ user: Actor }>('/auth/info'),
      api.get<List<Project>>('/projects', { limit: -1 }),
    ]);
    const workspace = new Workspace(user, projects.rows);
    workspace.definitions = (await api.get<List<ListedDefinition>>(`${workspace.branchPath}/definitions`)).rows;
    return workspace;
  }

  get projectPath(): string {
    return path`/projects/${this.project._doc}`;
  }

  get branchPath(): string {
    return path`/repositories/${this.project.repositoryId}/branches/master`;
  }

  /** The types that content can have, with the plain one last. */
  get types(): ListedDefinition[] {
    const types = this.definitions.filter(({ _type }) => _type === 'd:type');
    return [...types.filter(({ _qname }) => !/^[nd]:/.test(_qname)), ...types.filter((it) => it._qname === 'n:node')];
  }

  /** The JSON Schema of a drop-down that picks one of the types. */
  get typeChoice(): JsonObject {
    return {
      title: 'Only this type',
      oneOf: this.types.map(({ _qname }) => ({ const: _qname, title: this.nameOf(_qname) })),
    };
  }

  nodePath(id: string): string {
    return this.branchPath + path`/nodes/${id}`;
  }

  /** The name under which this user's unsaved changes to a node are stored in the browser. */
  draftName(id: string): string {
    return `${this.user.name}:${this.project._doc}:${id}`;
  }

  definition(qname: string): ListedDefinition | undefined {
    return this.definitions.find(({ _qname }) => _qname === qname);
  }

  nameOf(qname: string): string {
    if (qname === 'n:node') return 'Plain item';
    return this.definition(qname)?.title || humanize(qname.slice(qname.indexOf(':') + 1));
  }

  /** A feature's config on a node, laid over what its type and that type's ancestors set. */
  #configOf({ _type, _features }: ContentNode, qname: string): JsonObject | undefined {
    const ancestors = new Set([_type]);
    for (const type of ancestors) ancestors.add(this.definition(type)?._parent ?? _type);
    const configs = [
      _features[qname],
      ...[...ancestors].map((type) => this.definition(type)?.mandatoryFeatures?.[qname]),
    ];
    return configs.some(Boolean) ? Object.assign({}, ...configs.reverse()) : undefined;
  }

  hasFeature(node: ContentNode, qname: string): boolean {
    const config = this.#configOf(node, qname);
    return config !== undefined && config.enabled !== false;
  }

  /** The language that a node is written in. */
  localeOf(node: ContentNode): string | undefined {
    const locale = this.#configOf(node, 'f:locale')?.locale;
    return typeof locale === 'string' ? canonicalLocale(locale) : undefined;
  }

  /** Whether the user has this role or a higher one. */
  can(role: Role): boolean {
    return ROLES.indexOf(this.user.role) >= ROLES.indexOf(role);
  }

  mayTranslate(locale: string): boolean {
    const { role, locales } = this.user;
    return role === 'translator' ? !locales?.length || locales.includes(locale) : this.can('editor');
  }
}

export const workspaceQuery = polledQuery(['workspace'], 60_000, Workspace.load);

/** Call it after a change to the project, its definitions or the signed-in user's rights. */
export function reloadWorkspace(): Promise<void> {
  return invalidate(...workspaceQuery.queryKey);
}

export const WorkspaceContext = createContext<Workspace | undefined>(undefined);

/** Only for components that are shown to a signed-in user. */
export function useWorkspace(): Workspace {
  return useContext(WorkspaceContext) as Workspace;
}
