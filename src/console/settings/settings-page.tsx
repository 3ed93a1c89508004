import type { ComponentType, VNode } from 'preact';
import type { Role } from '../../shared/replies/access.ts';
import { useWorkspace } from '../api/workspace.ts';
import { Types } from '../model/types.tsx';
import { Notice } from '../ui/notice.tsx';
import { PageHeader, Tabs } from '../ui/page.tsx';
import { Audit } from './audit.tsx';
import { Definitions } from './definitions.tsx';
import { Glossary } from './glossary.tsx';
import { ProjectLocales } from './project-locales.tsx';
import { Services } from './services.tsx';
import { Site } from './site.tsx';
import { Tokens } from './tokens.tsx';
import { Users } from './users.tsx';

/** `isShared` marks the settings of the whole server, which are closed to users who are confined to some projects. */
type Section = { name: string; label: string; role: Role; isShared?: boolean; View: ComponentType<{ item?: string }> };

const SECTIONS: Section[] = [
  { name: 'services', label: 'Services', role: 'admin', isShared: true, View: Services },
  { name: 'languages', label: 'Languages', role: 'admin', View: ProjectLocales },
  { name: 'glossary', label: 'Glossary', role: 'translator', View: Glossary },
  { name: 'types', label: 'Types', role: 'admin', View: Types },
  { name: 'site', label: 'Site', role: 'admin', View: Site },
  { name: 'access', label: 'Users and tokens', role: 'admin', isShared: true, View: Access },
  { name: 'audit', label: 'Audit log', role: 'admin', View: Audit },
  { name: 'definitions', label: 'Advanced', role: 'admin', View: Definitions },
];

export function SettingsPage({ section, item }: { section?: string; item?: string }): VNode {
  const workspace = useWorkspace();
  const allowed = SECTIONS.filter(
    ({ role, isShared }) => workspace.can(role) && !(isShared && workspace.user.projects),
  );
  const current = section ? allowed.find(({ name }) => name === section) : allowed[0];
  const tabs = allowed.map((it) => ({ href: `#/settings/${it.name}`, label: it.label, isCurrent: it === current }));
  return (
    <>
      <PageHeader title="Settings" />
      <Tabs label="Settings" tabs={tabs} />
      {current ? <current.View item={item} /> : <Notice>There is no such page, or your role may not see it.</Notice>}
    </>
  );
}

function Access(): VNode {
  return (
    <>
      <Users />
      <Tokens />
    </>
  );
}
