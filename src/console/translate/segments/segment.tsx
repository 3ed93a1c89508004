import {
  Check,
  CheckCheck,
  CircleAlert,
  CircleDashed,
  History,
  Link2,
  LoaderCircle,
  type LucideIcon,
  Minus,
  Pencil,
  TriangleAlert,
} from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { inLanguage } from '../../lib/locales.ts';
import { useWorkbench } from './context.ts';
import { hasWarnings, type ShownRow, type Stage, shownTarget, stageOf } from './review.ts';
import { TaggedText } from './tagged-text.tsx';

type RowStage = Stage | 'typed' | 'saving' | 'unsaved';

/** `blank` stands in for a translation that is not there. */
export const STAGES: Record<RowStage, { label: string; icon: LucideIcon; blank?: string }> = {
  machine: { label: 'Machine, not reviewed', icon: CircleDashed },
  reviewed: { label: 'Reviewed', icon: Check },
  approved: { label: 'Approved', icon: CheckCheck },
  omitted: { label: 'Left out', icon: Minus, blank: 'Left out of the translation' },
  joined: { label: 'Joined', icon: Link2, blank: 'Translated together with another sentence' },
  pending: { label: 'Translating', icon: LoaderCircle, blank: 'On its way…' },
  stale: { label: 'Stale', icon: History, blank: 'Not translated yet' },
  failed: { label: 'Failed', icon: CircleAlert, blank: 'Not translated' },
  typed: { label: 'Not saved yet', icon: Pencil },
  saving: { label: 'Saving', icon: LoaderCircle },
  unsaved: { label: 'Could not be saved', icon: CircleAlert },
};

/** `name` is the row's name for screen readers, and `typed` its unsaved text. */
export type SegmentProps = ShownRow & { name: string; typed?: string; error?: string; isSaving: boolean };

export function rowStage({ row, typed, error, isSaving }: SegmentProps): RowStage {
  return isSaving ? 'saving' : error ? 'unsaved' : typed === undefined ? stageOf(row) : 'typed';
}

/** A row of the grid: a source sentence, `children` as its translation, and its marks. */
export function SegmentFrame(props: SegmentProps & { panel?: VNode; children: ComponentChildren }): VNode {
  const { row, number, startsParagraph, heading, error, panel, children } = props;
  const from = inLanguage(useWorkbench().languages.from);
  const stage = rowStage(props);
  const { label, icon: Icon } = STAGES[stage];
  const classes = [
    'segment',
    `is-${stage}`,
    row.block && `in-${row.block}`,
    startsParagraph && 'starts',
    panel && 'is-open',
  ];
  return (
    <>
      {heading && (
        <p class="segment-heading">
          <bdi {...from}>{heading}</bdi>
        </p>
      )}
      <div class={classes.filter(Boolean).join(' ')}>
        <span class="segment-number" aria-hidden="true">
          {number}
        </span>
        <p class="segment-source" {...from}>
          <TaggedText text={row.source} tokens={row.tokens} />
        </p>
        <div class="segment-cell">
          {children}
          {error && (
            <p class="error" role="alert">
              {error}
            </p>
          )}
        </div>
        <span class="segment-marks">
          <span title={label}>
            <Icon size={15} role="img" aria-label={label} />
          </span>
          {hasWarnings(row) && <TriangleAlert size={15} class="warn" role="img" aria-label="Has a warning" />}
        </span>
        {panel}
      </div>
    </>
  );
}

/** A segment that is not being edited. There can be thousands, so it is drawn again only when it has changed. */
export function Segment(props: SegmentProps): VNode {
  const { row, name, typed, error, isSaving, number, startsParagraph, heading } = props;
  const { languages, mayEdit, open } = useWorkbench();
  return useMemo(() => {
    const text = typed ?? shownTarget(row);
    const control = mayEdit && {
      role: 'textbox' as const,
      tabIndex: -1,
      'aria-label': name,
      onClick: ({ clientX, clientY }: MouseEvent) => open(row.id, { left: clientX, top: clientY }),
    };
    return (
      <SegmentFrame {...props}>
        <div class="segment-target" data-blank={STAGES[stageOf(row)].blank} {...inLanguage(languages.to)} {...control}>
          <TaggedText text={text} tokens={row.tokens} />
        </div>
      </SegmentFrame>
    );
  }, [row, name, typed, error, isSaving, number, startsParagraph, heading, mayEdit]);
}
