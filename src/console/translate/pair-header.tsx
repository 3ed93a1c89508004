import type { ComponentChildren, VNode } from 'preact';
import { titleOf } from '../api/nodes.ts';
import { languageName } from '../lib/locales.ts';
import { path } from '../lib/route.ts';
import { PageHeader, Tabs } from '../ui/page.tsx';
import { STATES } from '../ui/state.tsx';
import type { TranslationPair } from './pair.ts';

/** The master's title with `children` as its buttons, and a tab for each language. */
export function PairHeader({ pair, children }: { pair: TranslationPair; children?: ComponentChildren }): VNode {
  const { master, statuses, status } = pair;
  const tabs = statuses.map(({ locale, state }) => {
    const { icon: Icon, label } = STATES[state];
    return {
      href: path`#/translate/${master._doc}/${locale}`,
      label: (
        <>
          {languageName(locale)}
          {state !== 'current' && <Icon size={13} class={state} role="img" aria-label={label} />}
        </>
      ),
      isCurrent: locale === status?.locale,
    };
  });
  return (
    <>
      <PageHeader title={titleOf(master)} back={{ href: path`#/content/${master._doc}`, label: 'Original' }}>
        {children}
      </PageHeader>
      <Tabs label="Languages" tabs={tabs} />
    </>
  );
}
