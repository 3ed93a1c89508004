import {
  Check,
  CheckCheck,
  CircleAlert,
  CircleDashed,
  FlaskConical,
  History,
  LoaderCircle,
  type LucideIcon,
} from 'lucide-preact';
import type { VNode } from 'preact';
import type { StatusRow } from '../../shared/replies/translation.ts';
import { languageName } from '../lib/locales.ts';
import { path } from '../lib/route.ts';

export type State = StatusRow['state'];

export const STATES: Record<State, { label: string; icon: LucideIcon }> = {
  current: { label: 'Up to date', icon: Check },
  pending: { label: 'Translating', icon: LoaderCircle },
  stale: { label: 'Stale', icon: History },
  failed: { label: 'Failed', icon: CircleAlert },
  missing: { label: 'Missing', icon: CircleDashed },
};

type BadgeState = { state: State; approved?: boolean };

function appearanceOf({ state, approved }: BadgeState): { label: string; icon: LucideIcon } {
  return state === 'current' && approved ? { label: 'Approved', icon: CheckCheck } : STATES[state];
}

/** An icon goes with each colour, for those who cannot tell the colours apart. */
export function StateBadge(badge: BadgeState): VNode {
  const { label, icon: Icon } = appearanceOf(badge);
  return (
    <span class={`chip ${badge.state}`}>
      <Icon size={12} />
      {label}
    </span>
  );
}

export function LocaleChip({ master, status }: { master: string; status: StatusRow }): VNode {
  const { label, icon: Icon } = appearanceOf(status);
  const { locale, state, pseudo } = status;
  const name = `${locale}, ${languageName(locale)}: ${label}${pseudo ? ', pseudo-localized' : ''}`;
  return (
    <a
      class={`chip ${state}${pseudo ? ' pseudo' : ''}`}
      href={path`#/translate/${master}/${locale}`}
      aria-label={name}
      title={name}
    >
      {pseudo && state === 'current' ? <FlaskConical size={12} /> : <Icon size={12} />}
      {locale}
    </a>
  );
}
