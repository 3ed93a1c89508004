import { ChevronLeft, ChevronRight } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import type { List } from '../api/types.ts';
import { ago, number } from '../lib/wording.ts';
import { Button } from './button.tsx';

export const PAGE_ROWS = 25;

type HeaderProps = { title: string; back?: { href: string; label: string }; children?: ComponentChildren };

export function PageHeader({ title, back, children }: HeaderProps): VNode {
  useEffect(() => {
    document.title = `${title} · Dragoman`;
  }, [title]);
  return (
    <header class="page-header">
      <div class="page-title">
        {back && (
          <a class="back" href={back.href}>
            <ChevronLeft size={14} />
            {back.label}
          </a>
        )}
        <h1>
          <bdi>{title}</bdi>
        </h1>
      </div>
      <div class="row">{children}</div>
    </header>
  );
}

type CardProps = { title: string; hint?: string; actions?: ComponentChildren; children: ComponentChildren };

export function Card({ title, hint, actions, children }: CardProps): VNode {
  return (
    <section class="card stack" aria-label={title}>
      <header class="card-header">
        <div>
          <h2>{title}</h2>
          {hint && <p class="muted">{hint}</p>}
        </div>
        {actions && <div class="row">{actions}</div>}
      </header>
      {children}
    </section>
  );
}

type Tab = { href: string; label: ComponentChildren; isCurrent: boolean };

export function Tabs({ label, tabs }: { label: string; tabs: Tab[] }): VNode {
  return (
    <nav class="tabs" aria-label={label}>
      {tabs.map((tab) => (
        <a key={tab.href} href={tab.href} aria-current={tab.isCurrent ? 'page' : undefined}>
          {tab.label}
        </a>
      ))}
    </nav>
  );
}

/** At phone width each row becomes a block. An empty heading is for a column of buttons. */
export function Table({ columns, children }: { columns: string[]; children: ComponentChildren }): VNode {
  return (
    <table class="table">
      <thead>
        <tr>
          {columns.map((name) => (
            <th key={name} scope="col">
              {name || <span class="visually-hidden">Actions</span>}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>{children}</tbody>
    </table>
  );
}

export function Pager({ list, onSkip }: { list: List<unknown>; onSkip(skip: number): void }): VNode | null {
  const { offset, rows, total_rows } = list;
  const end = offset + rows.length;
  if (offset === 0 && end >= total_rows) return null;
  return (
    <div class="pager">
      <span class="muted">
        {number(Math.min(offset + 1, end))}–{number(end)} of {number(total_rows)}
      </span>
      <Button
        icon={ChevronLeft}
        label="Previous page"
        disabled={offset === 0}
        onClick={() => onSkip(Math.max(0, offset - PAGE_ROWS))}
      />
      <Button icon={ChevronRight} label="Next page" disabled={end >= total_rows} onClick={() => onSkip(end)} />
    </div>
  );
}

export function Ago({ ms }: { ms: number }): VNode {
  const date = new Date(ms);
  return (
    <time dateTime={date.toISOString()} title={date.toLocaleString()}>
      {ago(ms)}
    </time>
  );
}
