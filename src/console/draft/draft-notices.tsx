import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { formatPath, type Path, valueAt } from '../../shared/json.ts';
import { Difference } from '../text/difference.tsx';
import { Button } from '../ui/button.tsx';
import { ConfirmDialog } from '../ui/dialog.tsx';
import { Notice } from '../ui/notice.tsx';
import type { Draft } from './use-draft.ts';

type Props = {
  draft: Draft;
  labelFor?(path: Path): string;
  /** The address of the stored version in the history. */
  versionLink?: string;
};

/** Says that a draft was recovered, and asks about each value that someone else has changed too. */
export function DraftNotices({ draft, labelFor = formatPath, versionLink }: Props): VNode {
  return (
    <>
      {draft.isRecovered && (
        <Notice
          actions={
            <Button small onClick={draft.discard}>
              Discard them
            </Button>
          }
        >
          Your unsaved changes from earlier are back.
        </Notice>
      )}
      {draft.clashes.map((path) => (
        <Notice
          key={formatPath(path)}
          tone="warn"
          actions={
            <>
              <Button small onClick={() => draft.settle(path, 'mine')}>
                Keep mine
              </Button>
              <Button small onClick={() => draft.settle(path, 'theirs')}>
                Use theirs
              </Button>
            </>
          }
        >
          <p>
            <strong>{labelFor(path)}</strong> was also changed by someone else. From{' '}
            {versionLink ? <a href={versionLink}>their version</a> : 'their version'} to yours:
          </p>
          <Difference brief before={draft.theirsAt(path)} after={valueAt(draft.value, path)} />
        </Notice>
      ))}
    </>
  );
}

export function DiscardButton({ draft }: { draft: Draft }): VNode {
  const [isAsking, setAsking] = useState(false);
  return (
    <>
      {draft.isDirty && (
        <Button kind="quiet" onClick={() => setAsking(true)}>
          Discard
        </Button>
      )}
      {isAsking && (
        <ConfirmDialog
          danger
          title="Discard your changes?"
          verb="Discard"
          onConfirm={async () => draft.discard()}
          onClose={() => setAsking(false)}
        >
          <p>What you have typed since the last save will be lost.</p>
        </ConfirmDialog>
      )}
    </>
  );
}
