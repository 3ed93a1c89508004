import { useEffect, useRef, useState } from 'preact/hooks';
import type { SegmentRow } from '../../../shared/replies/translation.ts';
import { api, hasCode, problemsOf } from '../../api/client.ts';
import { useWorkspace } from '../../api/workspace.ts';
import { path } from '../../lib/route.ts';
import { readStored, writeStored } from '../../lib/storage.ts';
import { SegmentDrafts } from './drafts.ts';

type Handlers = {
  /** Puts a saved segment in view. Its draft ends only after that, so the old text does not come back for a moment. */
  show(saved: SegmentRow): Promise<void>;
  reload(): Promise<void>;
};

/** The segment drafts of a translation, kept in local storage. The component is drawn again when they change. */
export function useSegmentDrafts(translation: string, handlers: Handlers): SegmentDrafts {
  const workspace = useWorkspace();
  const [, redraw] = useState({});
  const latest = useRef(handlers);
  latest.current = handlers;
  const [drafts] = useState(() => {
    const key = `segments:${workspace.draftName(translation)}`;
    return new SegmentDrafts({
      read: () => readStored(key) ?? {},
      write: (all) => writeStored(key, Object.keys(all).length > 0 ? all : undefined),
      onChange: () => redraw({}),
      async send(id, { target, replaces }) {
        try {
          const address = workspace.nodePath(translation) + path`/i18n/segments/${id}`;
          const saved = await api.put<SegmentRow>(address, { target: target.trim(), replaces });
          await latest.current.show(saved);
          return saved;
        } catch (error) {
          if (hasCode(error, 'conflict')) await latest.current.reload();
          throw new Error(plainReason(error as Error));
        }
      },
    });
  });
  useEffect(() => {
    function onLeave(event: Event): void {
      if (!drafts.isStored && drafts.drafts.size > 0) event.preventDefault();
    }
    addEventListener('beforeunload', onLeave);
    return () => removeEventListener('beforeunload', onLeave);
  }, [drafts]);
  return drafts;
}

function plainReason(error: Error): string {
  const [problem] = problemsOf(error);
  if (problem) return `This field ${problem.message}`;
  if (/\btoken\b/.test(error.message) && hasCode(error, 'invalid'))
    return 'This would break the formatting: a link or style has no words in it, or a placeholder has changed.';
  if (/list the segments/.test(error.message)) return 'This sentence has just changed. What you typed is kept.';
  return error.message;
}
