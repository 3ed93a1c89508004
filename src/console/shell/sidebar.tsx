import {
  CalendarClock,
  ChartNoAxesColumn,
  Files,
  FileText,
  Folder,
  Images,
  ListChecks,
  Settings,
  Trash2,
} from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { folderAddress, ROOT, ROOT_NAME } from '../api/folders.ts';
import { reloadWorkspace, useWorkspace } from '../api/workspace.ts';
import icon from '../icon.svg';
import { useObservable } from '../lib/observable.ts';
import { navigate, route, withParams } from '../lib/route.ts';
import { writeStored } from '../lib/storage.ts';
import { capitalize } from '../lib/wording.ts';
import { Select } from '../ui/inputs.tsx';
import { Account } from './account.tsx';

const LINKS = [
  { page: 'content', icon: Files, role: 'reader' },
  { page: 'media', icon: Images, role: 'reader' },
  { page: 'review', icon: ListChecks, role: 'translator' },
  { page: 'releases', icon: CalendarClock, role: 'translator' },
  { page: 'overview', icon: ChartNoAxesColumn, role: 'translator' },
  { page: 'trash', icon: Trash2, role: 'translator' },
  { page: 'settings', icon: Settings, role: 'translator' },
] as const;

export function Sidebar(): VNode {
  const workspace = useWorkspace();
  const { user, project, projects } = workspace;
  const { steps, params } = useObservable(route);
  const [step = 'content', item] = steps;
  const isList = step === 'content' && !item;
  const isInFolder = isList && Boolean(params.folder);
  const types = workspace.types.filter(({ _qname }) => _qname !== 'n:node');
  const type = isList && !isInFolder ? types.find(({ _qname }) => _qname === params.type) : undefined;
  const current = isInFolder || type ? undefined : (LINKS.find(({ page }) => page === step)?.page ?? 'content');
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
      <nav class="browse" aria-label="Browse">
        <a href={folderAddress(ROOT)} aria-current={isInFolder ? 'page' : undefined}>
          <Folder size={16} />
          {ROOT_NAME}
        </a>
        {types.map((it) => (
          <a
            key={it._qname}
            class="type"
            href={withParams('#/content', { type: it._qname })}
            aria-current={it === type ? 'page' : undefined}
          >
            <FileText size={16} />
            <bdi>{workspace.nameOf(it._qname)}</bdi>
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
