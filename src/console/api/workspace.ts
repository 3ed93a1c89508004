import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { JsonObject } from '../../shared/json.ts';
import { path } from '../lib/route.ts';
import { recall } from '../lib/storage.ts';
import { api } from './client.ts';
import { type Definition, type List, type Project, ROLES, type Role, type User } from './types.ts';

/** Who is signed in, and the project that they work in. */
export class Workspace {
  readonly user: User;
  readonly projects: Project[];
  readonly project: Project;
  definitions: Definition[] = [];

  private constructor(user: User, projects: Project[]) {
    const withId = (id: unknown): Project | undefined => projects.find(({ _doc }) => _doc === id);
    const project = withId(recall('project')) ?? withId('default') ?? projects[0];
    if (!project) throw new Error('This server has no project');
    this.user = user;
    this.projects = projects;
    this.project = project;
  }

  static async load(): Promise<Workspace> {
    const [{ user }, projects] = await Promise.all([
      api.get<{ user: User }>('/auth/info'),
      api.get<List<Project>>('/projects', { limit: -1 }),
    ]);
    const workspace = new Workspace(user, projects.rows);
    workspace.definitions = (await api.get<List<Definition>>(`${workspace.branchPath}/definitions`)).rows;
    return workspace;
  }

  get projectPath(): string {
    return path`/projects/${this.project._doc}`;
  }

  get branchPath(): string {
    return path`/repositories/${this.project.repositoryId}/branches/master`;
  }

  /** The types that content can have, with the plain one last. */
  get types(): Definition[] {
    const types = this.definitions.filter(({ _type }) => _type === 'd:type');
    return [...types.filter(({ _qname }) => !/^[nd]:/.test(_qname)), ...types.filter((it) => it._qname === 'n:node')];
  }

  /** The schema of a choice among the types. */
  get typeChoice(): JsonObject {
    return {
      title: 'Only this type',
      oneOf: this.types.map(({ _qname }) => ({ const: _qname, title: this.nameOf(_qname) })),
    };
  }

  nodePath(id: string): string {
    return this.branchPath + path`/nodes/${id}`;
  }

  draftName(id: string): string {
    return `${this.user.name}:${this.project._doc}:${id}`;
  }

  definition(qname: string): Definition | undefined {
    return this.definitions.find(({ _qname }) => _qname === qname);
  }

  nameOf(qname: string): string {
    return this.definition(qname)?.title || qname;
  }

  can(role: Role): boolean {
    return ROLES.indexOf(this.user.role) >= ROLES.indexOf(role);
  }

  mayTranslate(locale: string): boolean {
    const { role, locales } = this.user;
    return role === 'translator' ? !locales?.length || locales.includes(locale) : this.can('editor');
  }
}

export const WorkspaceContext = createContext<{ workspace: Workspace; reload(): Promise<void> } | undefined>(undefined);

export function useWorkspace(): Workspace {
  return useContext(WorkspaceContext)?.workspace as Workspace;
}

/** For after a change to the project, its definitions or one's own rights. */
export function useWorkspaceReload(): () => Promise<void> {
  return useContext(WorkspaceContext)?.reload as () => Promise<void>;
}
