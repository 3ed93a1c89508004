/** A release's state and what it waits for, in an editor's words. */
import type { ReleaseRow, ReleaseWait } from '../../shared/replies/publishing.ts';
import { languageName } from '../lib/locales.ts';
import { count, dateAndTime } from '../lib/wording.ts';

const STATUSES: Record<ReleaseRow['state'], { label: string; tone: string }> = {
  open: { label: 'In preparation', tone: '' },
  finalized: { label: 'On hold', tone: '' },
  scheduled: { label: 'Scheduled', tone: 'info' },
  released: { label: 'Live', tone: 'good' },
  reverted: { label: 'Taken back', tone: '' },
};

export function releaseName({ title }: ReleaseRow): string {
  return title?.trim() || 'Untitled release';
}

/** A scheduled release whose date does not hold it back, but something else does, is "Waiting". */
export function releaseStatus({ state, waitingFor }: ReleaseRow): { label: string; tone: string } {
  const isOverdue =
    state === 'scheduled' && waitingFor.length > 0 && waitingFor.every(({ reason }) => reason !== 'date');
  return isOverdue ? { label: 'Waiting', tone: 'warn' } : STATUSES[state];
}

/** One phrase for each kind of wait, to follow "Waits for": `['2 translations into German', '1 approval in Spanish']`. */
export function waitsInWords({ waitingFor, releaseDate = '' }: ReleaseRow): string[] {
  const kindOf = ({ reason, locale }: ReleaseWait): string => `${reason} ${locale}`;
  return [...new Map(waitingFor.map((wait) => [kindOf(wait), wait])).values()].map((wait) => {
    const size = waitingFor.filter((it) => kindOf(it) === kindOf(wait)).length;
    const language = languageName(wait.locale ?? '');
    if (wait.reason === 'date') return `its date, ${dateAndTime(releaseDate)}`;
    if (wait.reason === 'schedule') return 'someone to schedule it';
    if (wait.reason === 'translation') return `${count(size, 'translation')} into ${language}`;
    if (wait.reason === 'approval') return `${count(size, 'approval')} in ${language}`;
    if (wait.reason === 'deleted') return `${count(size, 'deleted item')} to be restored`;
    return `another attempt. ${wait.message}`;
  });
}
