import { CircleAlert, CircleCheck, Info, TriangleAlert } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import type { Problem } from '../../shared/replies/common.ts';
import { problemsOf } from '../api/client.ts';
import { parsePath } from '../lib/json.ts';
import { humanize } from '../lib/wording.ts';

const PROBLEMS_SHOWN = 8;
const ICONS = { info: Info, good: CircleCheck, warn: TriangleAlert, bad: CircleAlert };

type Props = { tone?: keyof typeof ICONS; actions?: ComponentChildren; children: ComponentChildren };

export function Notice({ tone = 'info', actions, children }: Props): VNode {
  const Icon = ICONS[tone];
  return (
    <div class={`notice ${tone}`} role={tone === 'bad' ? 'alert' : 'status'}>
      <Icon size={16} />
      <div class="notice-text">{children}</div>
      {actions && <div class="row">{actions}</div>}
    </div>
  );
}

export function ErrorNotice({ error }: { error: Error | undefined }): VNode | null {
  return error ? <Notice tone="bad">{error.message}</Notice> : null;
}

type SaveErrorProps = {
  error: Error | undefined;
  /** What to list in place of the error's own problems. */
  problems?: Problem[];
  /** The name of the field at a problem's path. */
  labelFor?(path: string): string;
  /** Shown beside an error that lists no problems. */
  actions?: ComponentChildren;
};

/** Why a save was refused, with each problem on a line of its own. */
export function SaveError({
  error,
  problems = problemsOf(error),
  labelFor = nameOf,
  actions,
}: SaveErrorProps): VNode | null {
  if (!error) return null;
  if (problems.length === 0)
    return (
      <Notice tone="bad" actions={actions}>
        {error.message}
      </Notice>
    );
  return (
    <Notice tone="bad">
      <strong>This could not be saved.</strong>
      {problems.slice(0, PROBLEMS_SHOWN).map(({ path, message }) => (
        <p key={path + message}>
          {path ? labelFor(path) : 'It'} {message}
        </p>
      ))}
      {problems.length > PROBLEMS_SHOWN && <p>And {problems.length - PROBLEMS_SHOWN} more.</p>}
    </Notice>
  );
}

function nameOf(path: string): string {
  return parsePath(path, null)
    .map((step) => (typeof step === 'number' ? `Item ${step + 1}` : humanize(step)))
    .join(' › ');
}
