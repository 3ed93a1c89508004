import type { VNode } from 'preact';
import type { JsonObject } from '../../shared/json.ts';
import type { User } from '../api/types.ts';
import { languageName } from '../lib/locales.ts';
import { capitalize } from '../lib/wording.ts';
import { Ago } from '../ui/ago.tsx';

/** A user or an API token, either of which holds a role. */
export type Holder = User & { _doc?: string; createdAt: number; token?: string };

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

export function HolderCells({ name, role, locales, createdAt }: Holder): VNode {
  return (
    <>
      <td class="lead">{name}</td>
      <td>
        {capitalize(role)} <span class="muted">{locales?.map(languageName).join(', ')}</span>
      </td>
      <td class="muted">
        <Ago ms={createdAt} />
      </td>
    </>
  );
}
