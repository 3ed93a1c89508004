import { CircleAlert, CircleCheck, Info, TriangleAlert } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { problemsOf } from '../api/client.ts';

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

/** Why a save was refused, with each problem on a line of its own. */
export function SaveError({ error }: { error: Error | undefined }): VNode {
  const problems = problemsOf(error);
  if (problems.length === 0) return <ErrorNotice error={error} />;
  return (
    <Notice tone="bad">
      <strong>This could not be saved.</strong>
      {problems.slice(0, PROBLEMS_SHOWN).map(({ path, message }) => (
        <p key={path + message}>
          {path && <code>{path}</code>} {message}
        </p>
      ))}
      {problems.length > PROBLEMS_SHOWN && <p>And {problems.length - PROBLEMS_SHOWN} more.</p>}
    </Notice>
  );
}
