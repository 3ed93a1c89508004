import type { VNode } from 'preact';
import type { SegmentRow } from '../../../shared/replies/translation.ts';
import { inLanguage } from '../../lib/locales.ts';
import { count } from '../../lib/wording.ts';
import { Button } from '../../ui/button.tsx';
import { Notice } from '../../ui/notice.tsx';
import { useWorkbench } from './context.ts';
import { wordsOf } from './tokens.ts';

type Props = { rows: readonly SegmentRow[]; openId: string | undefined; onShow(row: SegmentRow): void };

/** Tells of typed sentences that the server does not have, and keeps the text of those whose original is gone. */
export function SegmentDraftNotices({ rows, openId, onShow }: Props): VNode {
  const { drafts, languages } = useWorkbench();
  const typed = rows.filter(({ id }) => drafts.drafts.has(id));
  const left = typed.filter(({ id }) => id !== openId && !drafts.saving.has(id));
  const orphans = [...drafts.drafts].filter(([id]) => !typed.some((row) => row.id === id));
  const [first] = left;
  return (
    <>
      {first && (
        <Notice
          tone="warn"
          actions={
            <>
              <Button small onClick={() => onShow(first)}>
                Show
              </Button>
              <Button small onClick={() => drafts.saveAll(left)}>
                Save now
              </Button>
            </>
          }
        >
          Not saved yet: {count(left.length, 'sentence')}. What you typed is kept in this browser.
        </Notice>
      )}
      {orphans.map(([id, { source, target }]) => (
        <Notice
          key={id}
          tone="warn"
          actions={
            <Button small onClick={() => drafts.discard(id)}>
              Discard
            </Button>
          }
        >
          <p>
            The original no longer says “<bdi>{wordsOf(source)}</bdi>”, so your translation was not saved. You can copy
            it from here, or pick it from the suggestions in that field.
          </p>
          <p class="text difference" {...inLanguage(languages.to)}>
            {wordsOf(target)}
          </p>
        </Notice>
      ))}
    </>
  );
}
