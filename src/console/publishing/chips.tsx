import { CalendarClock, CircleDot, Globe, type LucideIcon, PencilLine } from 'lucide-preact';
import type { VNode } from 'preact';
import type { PublicationState, PublicationStatus, ReleaseRow } from '../../shared/replies/publishing.ts';
import { languageName } from '../lib/locales.ts';
import { path } from '../lib/route.ts';
import { dateAndTime } from '../lib/wording.ts';
import { releaseStatus } from './release-wording.ts';

export const PUBLICATION_STATES: Record<PublicationState, { label: string; icon: LucideIcon; tone: string }> = {
  draft: { label: 'Draft', icon: PencilLine, tone: '' },
  published: { label: 'Published', icon: Globe, tone: 'good' },
  changed: { label: 'Changed', icon: CircleDot, tone: 'warn' },
};

export function PublicationChip({ state }: { state: PublicationState }): VNode {
  const { label, icon: Icon, tone } = PUBLICATION_STATES[state];
  return (
    <span class={`chip ${tone}`} title={state === 'changed' ? 'Published, with changes that are not' : undefined}>
      <Icon size={12} />
      {label}
    </span>
  );
}

/** A node's state in a list, with the languages that are held back and the release that will publish it. */
export function PublicationChips({
  publication,
  release,
}: {
  publication?: PublicationStatus;
  release?: ReleaseRow;
}): VNode | null {
  if (!publication) return null;
  const { state, locales } = publication;
  const heldBack = state === 'draft' ? [] : Object.keys(locales).filter((locale) => locales[locale] === 'draft');
  return (
    <div class="row tight">
      <PublicationChip state={state} />
      {heldBack.length > 0 && (
        <span class="muted" title={heldBack.map(languageName).join(', ')}>
          not in {heldBack.length > 3 ? `${heldBack.length} languages` : heldBack.join(', ')}
        </span>
      )}
      {release && (
        <a class="chip info" href={path`#/releases/${release._doc}`}>
          <CalendarClock size={12} />
          {release.releaseDate && Date.parse(release.releaseDate) > Date.now()
            ? dateAndTime(release.releaseDate)
            : 'Waiting'}
        </a>
      )}
    </div>
  );
}

export function ReleaseChip({ release }: { release: ReleaseRow }): VNode {
  const { label, tone } = releaseStatus(release);
  return <span class={`chip ${tone}`}>{label}</span>;
}
