import type { ComponentChildren, VNode } from 'preact';
import type { JsonObject } from '../../shared/json.ts';
import type { Actor, ApiToken, User } from '../../shared/replies/access.ts';
import { useWorkspace } from '../api/workspace.ts';
import { FormDialog } from '../form/form-dialog.tsx';
import { objectAt } from '../lib/json.ts';
import { languageName } from '../lib/locales.ts';
import { capitalize } from '../lib/wording.ts';
import { Ago } from '../ui/ago.tsx';

export const COLUMNS = ['Name', 'Role', 'Created', ''];
const NAME = { name: { type: 'string', required: true } };
const ROLE = {
  required: true,
  oneOf: [
    { const: 'reader', title: 'Reader: reads content' },
    { const: 'translator', title: 'Translator: also corrects and approves translations' },
    { const: 'editor', title: 'Editor: also writes content' },
    { const: 'admin', title: 'Admin: also changes settings' },
  ],
};

type RightsDialogProps = {
  title: string;
  verb: string;
  /** The user or token to edit. If it has no `name`, it is a new one, and the form asks for a name. */
  initial: Omit<Actor, 'name'> & { name?: string };
  onSave(value: JsonObject): Promise<unknown>;
  onClose(): void;
  children?: ComponentChildren;
};

/** A form for what a user or token may do: the role, a translator's languages, and the projects. */
export function RightsDialog({ initial, onSave, ...rest }: RightsDialogProps): VNode {
  const { projects } = useWorkspace();
  const ticks = {
    title: 'Only these projects',
    type: 'object',
    description: 'With none ticked: all projects, and those that are added later.',
    properties: Object.fromEntries(
      projects.map(({ _doc, title }) => [_doc, { type: 'boolean', title: title || _doc }]),
    ),
  };
  const schema = (value: JsonObject): JsonObject => ({
    properties: {
      ...(!initial.name && NAME),
      ...rightsFields(value),
      ...((projects.length > 1 || initial.projects) && { projects: ticks }),
    },
  });
  const tickedIn = (value: JsonObject): string[] =>
    Object.entries(objectAt(value, 'projects')).flatMap(([id, isTicked]) => (isTicked ? id : []));
  return (
    <FormDialog
      {...rest}
      schema={schema}
      initial={{ ...initial, projects: Object.fromEntries(initial.projects?.map((id) => [id, true]) ?? []) }}
      onSave={(value) => onSave({ locales: [], ...value, projects: tickedIn(value) })}
    />
  );
}

function rightsFields({ role }: JsonObject): JsonObject {
  const locales = {
    title: 'Languages',
    type: 'array',
    items: { format: 'locale' },
    description: 'All, when left empty.',
  };
  return { role: ROLE, ...(role === 'translator' && { locales }) };
}

export function ActorCells({
  name,
  role,
  locales,
  projects,
  createdAt,
  invitedUntil,
}: (User | ApiToken) & Pick<User, 'invitedUntil'>): VNode {
  const { projects: all } = useWorkspace();
  const titles = projects?.map((id) => all.find(({ _doc }) => _doc === id)?.title ?? id);
  return (
    <>
      <td class="lead">
        {name}{' '}
        {invitedUntil &&
          (invitedUntil > Date.now() ? (
            <span class="chip info">Invited</span>
          ) : (
            <span class="chip warn">Invitation expired</span>
          ))}
      </td>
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
