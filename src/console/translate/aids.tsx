import { BookA } from 'lucide-preact';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { api } from '../api/client.ts';
import type { FieldRow, List, Term } from '../api/types.ts';
import { useWorkspace, type Workspace } from '../api/workspace.ts';
import type { Json } from '../lib/json.ts';
import { useLoad } from '../lib/use-load.ts';
import { inLanguage } from '../lib/wording.ts';
import { decodeEntities, formatOf, plainText } from '../text/formats.ts';
import { Button } from '../ui/button.tsx';

const SENTENCES_LOOKED_UP = 8;
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}]/u;
const TOKEN = /<\/?\d+\/?>/g;

export type Languages = { from: string | undefined; to: string };
type Match = { _doc: string; source: string; target: string; score: number; origin: string; by: string };

async function readGlossary(workspace: Workspace, locale: string): Promise<Term[]> {
  const terms: Term[] = [];
  for (let total = 1; terms.length < total; ) {
    const page = await api.get<List<Term>>(`${workspace.projectPath}/glossary`, {
      locale,
      limit: -1,
      skip: terms.length,
    });
    terms.push(...page.rows);
    total = page.total_rows;
  }
  return terms;
}

/** The terms for a pair of languages. An entry for `es-MX` goes ahead of one for `es`, and that of one for all. */
export function useGlossary(from: string | undefined, to: string): Term[] {
  const workspace = useWorkspace();
  const { data } = useLoad(async () => {
    const lists = await Promise.all(
      [...new Set([to, to.split('-')[0] ?? to])].map((it) => readGlossary(workspace, it)),
    );
    const fitting = lists
      .flat()
      .filter(({ sourceLocale }) => !sourceLocale || `${from}-`.startsWith(`${sourceLocale}-`));
    fitting.sort((a, b) => (a.locale?.length ?? 0) - (b.locale?.length ?? 0));
    return [...new Map(fitting.map((it) => [it.term, it])).values()];
  }, [from, to]);
  return data ?? [];
}

function occursIn(text: string, lowered: string, { term, caseSensitive = term !== term.toLowerCase() }: Term): boolean {
  const [within, wanted] = caseSensitive ? [text, term] : [lowered, term.toLowerCase()];
  if (!within.includes(wanted)) return false;
  const escaped = wanted.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  return UNSPACED.test(term) || new RegExp(`(?<![\\p{L}\\p{N}])${escaped}(?![\\p{L}\\p{N}])`, 'u').test(within);
}

export function Terms({ source, glossary }: { source: Json | undefined; glossary: Term[] }): VNode | null {
  const found = useMemo(() => {
    const text = plainText(source);
    const lowered = text.toLowerCase();
    return glossary.filter((term) => occursIn(text, lowered, term));
  }, [source, glossary]);
  if (found.length === 0) return null;
  return (
    <ul class="row tight" aria-label="Glossary terms">
      {found.map(({ _doc, term, translation, note }) => (
        <li key={_doc} class="token">
          <BookA size={13} />
          <bdi>{term}</bdi>
          {translation ? (
            <>
              →{' '}
              <strong>
                <bdi>{translation}</bdi>
              </strong>
            </>
          ) : (
            <span class="muted">stays as it is</span>
          )}
          {note && <span class="muted">{note}</span>}
        </li>
      ))}
    </ul>
  );
}

type MatchProps = { row: FieldRow; value: Json | undefined; languages: Languages; onUse(text: string): void };

/** What memory has for the sentences of a source, less what the translation already says. */
export function Matches({ row, value, languages: { from, to }, onUse }: MatchProps): VNode | null {
  const { projectPath } = useWorkspace();
  const text = plainText(row.source);
  const { data } = useLoad(async () => {
    const segments = Array.from(new Intl.Segmenter(from, { granularity: 'sentence' }).segment(text), (it) =>
      it.segment.trim(),
    );
    const sentences = from ? segments.filter((it) => /\p{L}/u.test(it)).slice(0, SENTENCES_LOOKED_UP) : [];
    const lists = await Promise.all(
      sentences.map((it) =>
        api.post<List<Match>>(`${projectPath}/memory/matches`, { from, to, source: toTagged(it), limit: 3 }),
      ),
    );
    const matches = lists
      .flatMap(({ rows }) => rows)
      .map((it) => ({ ...it, source: toPlain(it.source), target: toPlain(it.target) }));
    return {
      isOneSentence: sentences.length === 1,
      matches: [...new Map(matches.reverse().map((it) => [it.target, it])).values()].reverse(),
    };
  }, [text, from, to]);
  const said = [plainText(row.value), plainText(row.suggestion)].join('\n');
  const matches = data?.matches.filter(({ target }) => !said.includes(target)) ?? [];
  if (matches.length === 0) return null;
  const isReplaceable = data?.isOneSentence && formatOf(value, row.format) === 'text';
  return (
    <ul class="matches" aria-label="Memory matches">
      {matches.map(({ _doc, source, target, score, origin, by }) => (
        <li key={_doc} class="row nowrap">
          <span class="chip">{Math.round(score * 100)}%</span>
          <div class="grow">
            <p {...inLanguage(to)}>{target}</p>
            <p class="muted">
              <bdi>{source}</bdi> · {origin === 'approved' ? `approved by ${by}` : 'from memory'}
            </p>
          </div>
          {isReplaceable && (
            <Button small onClick={() => onUse(target)}>
              Use
            </Button>
          )}
        </li>
      ))}
    </ul>
  );
}

function toTagged(sentence: string): string {
  return sentence.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}

function toPlain(tagged: string): string {
  return decodeEntities(tagged.replace(TOKEN, ''));
}
