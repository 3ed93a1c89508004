import { BookA } from 'lucide-preact';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { api } from '../api/client.ts';
import type { List, Term } from '../api/types.ts';
import { useWorkspace, type Workspace } from '../api/workspace.ts';
import type { Json } from '../lib/json.ts';
import { useLoad } from '../lib/use-load.ts';
import { plainText } from '../text/formats.ts';

const UNSPACED =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}\p{sc=Tibetan}ーｰ〆]/u;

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
