import type { VNode } from 'preact';
import type { JsonObject } from '../../shared/json.ts';
import type { ApiToken, User } from '../../shared/replies/access.ts';
import { useWorkspace } from '../api/workspace.ts';
import { languageName } from '../lib/locales.ts';
import { capitalize } from '../lib/wording.ts';
import { Ago } from '../ui/ago.tsx';

export const COLUMNS = ['Name', 'Role', 'Created', ''];
export const NAME = { name: { type: 'string', required: true } };
const ROLE = {
  required: true,
  oneOf: [
    { const: 'reader', title: 'Reader: reads content' },
    { const: 'translator', title: 'Translator: also corrects and approves translations' },
    { const: 'editor', title: 'Editor: also writes content' },
    { const: 'admin', title: 'Admin: also changes settings' },
  ],
};

export function rightsFields({ role }: JsonObject): JsonObject {
  const locales = {
    title: 'Languages',
    type: 'array',
    items: { format: 'locale' },
    description: 'All, when left empty.',
  };
  return { role: ROLE, ...(role === 'translator' && { locales }) };
}

export function ActorCells({ name, role, locales, projects, createdAt }: User | ApiToken): VNode {
  const { projects: all } = useWorkspace();
  const titles = projects?.map((id) => all.find(({ _doc }) => _doc === id)?.title ?? id);
  return (
    <>
      <td class="lead">{name}</td>
      <td>
        {capitalize(role)} <span class="muted">{locales?.map(languageName).join(', ')}</span>
        {titles && <span class="muted"> in {titles.join(', ')}</span>}
      </td>
      <td class="muted">
        <Ago ms={createdAt} />
      </td>
    </>
  );
}
