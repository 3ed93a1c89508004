import { useQuery } from '@tanstack/preact-query';
import { ChartNoAxesColumn } from 'lucide-preact';
import type { VNode } from 'preact';
import type { List } from '../../shared/replies/common.ts';
import type { Descriptor, PricedUsage, UsageReport } from '../../shared/replies/services.ts';
import { api } from '../api/client.ts';
import { polledQuery } from '../api/queries.ts';
import { path } from '../lib/route.ts';
import { money, number } from '../lib/wording.ts';
import { Empty, Loaded } from '../ui/loaded.tsx';
import { Card } from '../ui/page.tsx';

const DAYS = 30;
const DAY_MS = 86_400_000;

type CharacterTotals = Pick<PricedUsage, 'characters' | 'charactersSaved' | 'cost'>;
type UsageSummary = { days: (CharacterTotals & { day: string })[]; services: (UsageReport & { name: string })[] };

function sum(tallies: CharacterTotals[]): CharacterTotals {
  const of = (key: keyof CharacterTotals): number => tallies.reduce((total, it) => total + (it[key] ?? 0), 0);
  return { characters: of('characters'), charactersSaved: of('charactersSaved') };
}

async function readUsage(): Promise<UsageSummary> {
  const dates = Array.from({ length: DAYS }, (_, at) =>
    new Date(Date.now() - (DAYS - 1 - at) * DAY_MS).toISOString().slice(0, 10),
  );
  const { rows } = await api.get<List<Descriptor>>('/descriptors', { limit: -1 });
  const services = await Promise.all(
    rows.map(async ({ _doc, key, title }) => ({
      name: title || key,
      ...(await api.get<UsageReport>(path`/descriptors/${_doc}/usage`, { since: dates[0], until: dates.at(-1) })),
    })),
  );
  const all = services.flatMap((service) => service.rows);
  return { services, days: dates.map((day) => ({ day, ...sum(all.filter((row) => row.day === day)) })) };
}

export function UsageCard(): VNode {
  const query = useQuery(polledQuery(['/descriptors', 'usage'], 10_000, readUsage));
  return (
    <Card title="Characters" hint={`Sent to a service, and answered from memory, in the last ${DAYS} days.`}>
      <Loaded query={query}>{(report) => <Figures {...report} />}</Loaded>
    </Card>
  );
}

function Figures({ days, services }: UsageSummary): VNode {
  const { characters, charactersSaved } = sum(days);
  const all = characters + charactersSaved;
  return (
    <>
      <dl class="figures">
        <div>
          <dt>
            <span class="swatch paid" />
            Paid for
          </dt>
          <dd>{number(characters)}</dd>
          {services.map(
            ({ name, total, currency }) =>
              !!total.cost && (
                <dd key={name} class="muted">
                  {money(total.cost, currency)} for {name}
                </dd>
              ),
          )}
        </div>
        <div>
          <dt>
            <span class="swatch saved" />
            Saved
          </dt>
          <dd>{number(charactersSaved)}</dd>
          {all > 0 && <dd class="muted">{Math.round((100 * charactersSaved) / all)}% of all</dd>}
        </div>
        {services.map(
          ({ name, budget }) =>
            budget && (
              <div key={name}>
                <dt>Budget left: {name}</dt>
                <dd>{number(budget.left)}</dd>
                <dd class="muted">of {number(budget.limit)} this month</dd>
              </div>
            ),
        )}
      </dl>
      {all > 0 ? <Chart days={days} /> : <Empty icon={ChartNoAxesColumn} title="Nothing has been sent yet" />}
    </>
  );
}

function Chart({ days }: Pick<UsageSummary, 'days'>): VNode {
  const most = Math.max(...days.map((it) => it.characters + it.charactersSaved));
  const step = Math.ceil(10 ** Math.floor(Math.log10(most)) / 5);
  const top = Math.ceil(most / step) * step;
  const name = (day = ''): string =>
    new Date(day).toLocaleDateString('en', { month: 'short', day: 'numeric', timeZone: 'UTC' });
  const describe = (it: UsageSummary['days'][number]): string =>
    `${name(it.day)}: ${number(it.characters)} paid for, ${number(it.charactersSaved)} saved`;
  const busy = days.filter((it) => it.characters + it.charactersSaved > 0);
  return (
    <div class="chart" role="img" aria-label={`Characters a day. ${busy.map(describe).join('. ')}`}>
      <div class="scale">
        <span>{number(top)}</span>
        <span>0</span>
      </div>
      <div class="days">
        {days.map((it) => (
          <div key={it.day} title={describe(it)}>
            <span class="saved" style={{ height: `${(100 * it.charactersSaved) / top}%` }} />
            <span class="paid" style={{ height: `${(100 * it.characters) / top}%` }} />
          </div>
        ))}
      </div>
      <div class="dates">
        <span>{name(days[0]?.day)}</span>
        <span>{name(days[DAYS / 2]?.day)}</span>
        <span>Today</span>
      </div>
    </div>
  );
}
