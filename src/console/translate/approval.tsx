import { CheckCheck, ChevronLeft, ChevronRight } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { SegmentRow } from '../../shared/replies/translation.ts';
import { api } from '../api/client.ts';
import { useWorkspace } from '../api/workspace.ts';
import { inLanguage, languageName } from '../lib/locales.ts';
import { navigate, route } from '../lib/route.ts';
import type { Action } from '../lib/use-action.ts';
import { MODIFIER, useShortcut } from '../lib/use-shortcut.ts';
import { count } from '../lib/wording.ts';
import { currentView, neighbourOf, workbenchAddress } from '../review/queue.ts';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { toast } from '../ui/toast.tsx';
import type { TranslationPair } from './pair.ts';
import { useWorkbench } from './segments/context.ts';
import { hasWarnings } from './segments/review.ts';
import { wordsOf } from './segments/tokens.ts';

const WARNINGS_SHOWN = 5;

type Props = {
  master: string;
  action: Action;
  /** Saves all that was typed, and gives the translation as the reviewer has seen it. */
  settle(): Promise<TranslationPair>;
  onShowWarnings(): void;
};

/** The buttons that lead through the review queue: previous, next, and approve and next. */
export function Approval({ master, action, settle, onShowWarnings }: Props): VNode {
  const workspace = useWorkspace();
  const { languages, mayEdit, reload } = useWorkbench();
  const locale = languages.to;
  const [asked, setAsked] = useState<TranslationPair>();

  /** Returns whether the queue has another translation. It is not opened if the user has gone elsewhere meanwhile. */
  async function goOn(step: 1 | -1, place = route.value): Promise<boolean> {
    const view = currentView();
    const next = await neighbourOf(workspace, master, { locale, view, step });
    if (next && route.value === place) navigate(workbenchAddress(next, locale, view));
    return next !== undefined;
  }

  const nothingElse = `Nothing else in ${languageName(locale)} is waiting${currentView() === 'waiting' ? '' : ' in this part of the queue'}.`;
  const skip = (step: 1 | -1): void => void action.run(async () => (await goOn(step)) || toast(nothingElse));

  async function approve({ translation }: TranslationPair, place = route.value): Promise<void> {
    const changeset = translation?._system.changeset;
    await api.post(`${workspace.nodePath(translation?._doc ?? '')}/approve`, { changeset }).finally(reload);
    toast((await goOn(1, place)) ? 'Approved' : `Approved. ${nothingElse}`);
  }

  function ask(): void {
    const place = route.value;
    if (!mayEdit) return;
    void action.run(async () => {
      const pair = await settle();
      const stale = pair.status?.problems.filter(({ code }) => code === 'stale').length;
      if (stale)
        throw new Error(
          `Not approved yet: first resolve the ${stale > 1 ? `${stale} stale fields` : 'stale field'} below.`,
        );
      if (pair.segments.some(hasWarnings)) setAsked(pair);
      else await approve(pair, place);
    });
  }

  useShortcut('Enter', ask);
  useShortcut(']', () => skip(1));
  useShortcut('[', () => skip(-1));
  const warned = asked?.segments.filter(hasWarnings) ?? [];
  const answer = (then: () => void) => (): void => {
    setAsked(undefined);
    then();
  };
  return (
    <>
      <div class="row tight">
        <Button icon={ChevronLeft} label="Previous in the queue" onClick={() => skip(-1)} />
        <Button icon={ChevronRight} label="Next in the queue" onClick={() => skip(1)} />
      </div>
      {mayEdit && (
        <Button kind="primary" icon={CheckCheck} busy={action.isBusy} onClick={ask}>
          Approve and next <kbd>{MODIFIER} ↵</kbd>
        </Button>
      )}
      {asked && (
        <Dialog
          title={`Approve with warnings on ${count(warned.length, 'sentence')}?`}
          onClose={() => setAsked(undefined)}
          buttons={
            <>
              <Button onClick={answer(onShowWarnings)}>Show them</Button>
              <Button kind="primary" onClick={answer(() => action.run(() => approve(asked)))}>
                Approve anyway
              </Button>
            </>
          }
        >
          {warned.slice(0, WARNINGS_SHOWN).map((row) => (
            <Warned key={row.id} row={row} locale={locale} />
          ))}
          {warned.length > WARNINGS_SHOWN && <p class="muted">And {warned.length - WARNINGS_SHOWN} more.</p>}
        </Dialog>
      )}
    </>
  );
}

function Warned({ row: { target = '', warnings }, locale }: { row: SegmentRow; locale: string }): VNode {
  return (
    <div>
      <p class="clamp" {...inLanguage(locale)}>
        {wordsOf(target)}
      </p>
      {warnings.map(({ message }) => (
        <p key={message} class="muted">
          {message}
        </p>
      ))}
    </div>
  );
}
