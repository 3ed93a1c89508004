import { Plus, TriangleAlert } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { EditorView } from 'prosemirror-view';
import { type Token, toTagged } from '../../../shared/tagged.ts';
import { inLanguage } from '../../lib/locales.ts';
import { Difference } from '../../text/difference.tsx';
import { Button } from '../../ui/button.tsx';
import { AddTerm, Terms } from '../terms.tsx';
import { useWorkbench } from './context.ts';
import { isClashing } from './drafts.ts';
import { hasWarnings } from './review.ts';
import { rowStage, type SegmentProps, STAGES } from './segment.tsx';
import { insertText, insertToken, replaceText } from './sentence-view.ts';
import type { Suggestion } from './suggestions.ts';
import { TaggedText, TokenPiece } from './tagged-text.tsx';
import { comparable, wordsOf } from './tokens.ts';

type Props = SegmentProps & {
  view: EditorView | undefined;
  missing: Token[];
  suggestions: Suggestion[];
  onConfirm(): void;
};

/** The translator's aids for the open segment: beside it on a wide screen, and below it on a narrow one. */
export function Panel(props: Props): VNode {
  const { row, view, missing, suggestions, onConfirm } = props;
  const { id, source, tokens, previous, editor } = row;
  const { languages, drafts, findTerms, reload } = useWorkbench();
  const [newTerm, setNewTerm] = useState<{ term: string; translation: string }>();
  const draft = drafts.drafts.get(id);
  const stage = rowStage(props);
  const terms = findTerms(wordsOf(source));

  /** A term starts from the words that are selected in the original, or in the translation. */
  function addTerm(): void {
    const selection = getSelection();
    const words = selection?.toString().trim() ?? '';
    const isInTarget = view?.dom.contains(selection?.anchorNode ?? null);
    setNewTerm({ term: isInTarget ? '' : words, translation: isInTarget ? words : '' });
  }

  return (
    <section class="segment-panel" aria-label="About this sentence">
      <div class="row spread nowrap">
        <span class="muted">{stage === 'reviewed' ? `Reviewed by ${editor}` : STAGES[stage].label}</span>
        <Button small onClick={onConfirm}>
          Confirm <kbd>↵</kbd>
        </Button>
      </div>
      {draft && !props.isSaving && isClashing(row, draft) && (
        <Part title={`${editor} has saved another wording`} tone="warn">
          <Difference before={comparable(row.target ?? '')} after={comparable(draft.target)} locale={languages.to} />
          <div class="row">
            <Button small onClick={() => drafts.overrule(row)}>
              Keep mine
            </Button>
            <Button small onClick={() => drafts.discard(id)}>
              Use theirs
            </Button>
          </div>
        </Part>
      )}
      {props.answersNext && (
        <Part title="This translates the next sentence too" tone="warn">
          <p>A change here is for both. To part them, write the next sentence in its own row.</p>
        </Part>
      )}
      {row.joined && (
        <Part title="An earlier row translates this too">
          <p>Write here only to give this sentence a translation of its own.</p>
        </Part>
      )}
      {row.reason === 'markup' && (
        <Part title="Only the formatting has changed" tone="warn">
          <p>The original has the same words. Give the translation its bold, links and other pieces.</p>
        </Part>
      )}
      {row.reason === 'parted' && (
        <Part title="This also translated another sentence" tone="warn">
          <p>That sentence now has a translation of its own. Take its words out of this one.</p>
        </Part>
      )}
      {hasWarnings(row) && (
        <ul class="segment-warnings warn" aria-label="Warnings">
          {row.warnings.map(({ message }) => (
            <li key={message}>
              <TriangleAlert size={14} />
              {message}
            </li>
          ))}
        </ul>
      )}
      {missing.length > 0 && (draft || !row.joined) && (
        <Part title="Pieces to place" hint="Ctrl+,">
          <div class="row tight">
            {missing.map((token) => (
              <Button key={toTagged([token])} small onClick={() => view && insertToken(view, token, missing)}>
                <span class="visually-hidden">{token.kind === 'close' ? 'Insert the end of' : 'Insert'}</span>
                <TokenPiece token={token} tokens={tokens} />
              </Button>
            ))}
          </div>
        </Part>
      )}
      {previous && !row.approved && (
        <Part title="What changed in the original">
          <Difference before={comparable(previous.source)} after={comparable(source)} locale={languages.from} />
        </Part>
      )}
      {suggestions.length > 0 && (
        <Part title="Suggestions">
          {suggestions.map((it, at) => (
            <button
              key={it.target}
              type="button"
              class="suggestion"
              onClick={() => view && replaceText(view, it.target)}
            >
              <span class="row spread nowrap muted">
                <span>
                  {it.score !== undefined && <strong>{Math.round(it.score * 100)}% </strong>}
                  {it.origin}
                </span>
                <kbd>Ctrl+{at + 1}</kbd>
              </span>
              <span {...inLanguage(languages.to)}>
                <TaggedText text={it.target} tokens={tokens} />
              </span>
              {it.score !== undefined && it.score < 1 && (
                <Difference before={comparable(it.source)} after={comparable(source)} locale={languages.from} />
              )}
            </button>
          ))}
        </Part>
      )}
      {terms.length > 0 && (
        <Part title="Glossary">
          <Terms terms={terms} onInsert={(text) => view && insertText(view, text)} />
        </Part>
      )}
      <div>
        <Button small kind="quiet" icon={Plus} onClick={addTerm}>
          Add a term
        </Button>
      </div>
      {newTerm && (
        <AddTerm initial={newTerm} languages={languages} onAdd={reload} onClose={() => setNewTerm(undefined)} />
      )}
    </section>
  );
}

function Part(props: { title: string; hint?: string; tone?: 'warn'; children: ComponentChildren }): VNode {
  return (
    <div class={`panel-part ${props.tone ?? ''}`}>
      <p class="row spread nowrap">
        <span class="label">{props.title}</span>
        {props.hint && <kbd>{props.hint}</kbd>}
      </p>
      {props.children}
    </div>
  );
}
