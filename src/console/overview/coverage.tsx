import type { UseQueryResult } from '@tanstack/preact-query';
import { Languages } from 'lucide-preact';
import type { VNode } from 'preact';
import type { Coverage } from '../../shared/replies/translation.ts';
import { languageName } from '../lib/locales.ts';
import { withParams } from '../lib/route.ts';
import { number } from '../lib/wording.ts';
import { Empty, Loaded } from '../ui/loaded.tsx';
import { Card } from '../ui/page.tsx';
import type { State } from '../ui/state.tsx';
import { STATES } from '../ui/state.tsx';

const ORDER = Object.keys(STATES) as State[];

export function CoverageCard({ query }: { query: UseQueryResult<Coverage> }): VNode {
  return (
    <Card title="Coverage" hint="How much of the content is up to date in each language.">
      <Loaded query={query}>
        {({ locales }) =>
          locales.length === 0 ? (
            <Empty icon={Languages} title="Nothing is being translated yet">
              Turn on translation for a type or an item, and its languages appear here.
            </Empty>
          ) : (
            <ul class="coverage">
              {locales.map((row) => (
                <Row key={row.locale} {...row} />
              ))}
            </ul>
          )
        }
      </Loaded>
    </Card>
  );
}

function Row(row: Coverage['locales'][number]): VNode {
  const { locale, total, current, approved } = row;
  const present = ORDER.filter((state) => row[state] > 0);
  return (
    <li>
      <strong>{languageName(locale)}</strong>
      <div class="bar">
        {present.map((state) => (
          <span key={state} class={state} style={{ flexGrow: row[state] }} />
        ))}
      </div>
      <span class="figure">{Math.floor((100 * current) / (total || 1))}%</span>
      <div class="row tight">
        {present.map((state) => (
          <a key={state} class={`chip ${state}`} href={withParams('#/content', { state, locale })}>
            {number(row[state])} {STATES[state].label.toLowerCase()}
          </a>
        ))}
        {approved > 0 && <span class="chip">{number(approved)} approved</span>}
      </div>
    </li>
  );
}
