import { ChartNoAxesColumn, Files, Images, ListChecks, Settings } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { reloadWorkspace, useWorkspace } from '../api/workspace.ts';
import icon from '../icon.svg';
import { useObservable } from '../lib/observable.ts';
import { navigate, route } from '../lib/route.ts';
import { writeStored } from '../lib/storage.ts';
import { capitalize } from '../lib/wording.ts';
import { Select } from '../ui/inputs.tsx';
import { Account } from './account.tsx';

const LINKS = [
  { page: 'content', icon: Files, role: 'reader' },
  { page: 'media', icon: Images, role: 'reader' },
  { page: 'review', icon: ListChecks, role: 'translator' },
  { page: 'overview', icon: ChartNoAxesColumn, role: 'translator' },
  { page: 'settings', icon: Settings, role: 'translator' },
] as const;

export function Sidebar(): VNode {
  const workspace = useWorkspace();
  const { user, project, projects } = workspace;
  const [step] = useObservable(route).steps;
  const current = LINKS.find(({ page }) => page === step)?.page ?? 'content';
  const [isAccountOpen, setAccountOpen] = useState(false);

  async function switchProject(id: string): Promise<void> {
    writeStored('project', id);
    navigate('#/content');
    await reloadWorkspace();
  }

  return (
    <header class="sidebar">
      <a class="brand" href="#/content" aria-label="Dragoman">
        <img src={icon} alt="" width={26} height={26} />
        <span>Dragoman</span>
      </a>
      {projects.length > 1 && (
        <Select
          label="Project"
          value={project._doc}
          options={projects.map(({ _doc, title }) => [_doc, title || _doc])}
          onChange={switchProject}
        />
      )}
      <nav aria-label="Main">
        {LINKS.filter(({ role }) => workspace.can(role)).map(({ page, icon: Icon }) => (
          <a key={page} href={`#/${page}`} aria-current={page === current ? 'page' : undefined}>
            <Icon size={16} />
            {capitalize(page)}
          </a>
        ))}
      </nav>
      <button type="button" class="account" onClick={() => setAccountOpen(true)}>
        <span class="avatar" aria-hidden="true">
          {[...user.name][0]?.toUpperCase()}
        </span>
        <span class="visually-hidden">Account of </span>
        <span class="account-name">
          <strong>{user.name}</strong>
          <span class="muted">{capitalize(user.role)}</span>
        </span>
      </button>
      {isAccountOpen && <Account onClose={() => setAccountOpen(false)} />}
    </header>
  );
}
