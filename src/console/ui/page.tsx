import { ChevronLeft } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';

type HeaderProps = {
  title: string;
  back?: { href: string; label: string };
  above?: ComponentChildren;
  children?: ComponentChildren;
};

export function PageHeader({ title, back, above, children }: HeaderProps): VNode {
  useEffect(() => {
    document.title = `${title} · Dragoman`;
  }, [title]);
  const header = useRef<HTMLElement>(null);
  // Toolbars stay in view just below the header, whose height depends on how it wraps.
  useEffect(() => {
    const observer = new ResizeObserver(() =>
      document.documentElement.style.setProperty('--header-height', `${header.current?.offsetHeight ?? 0}px`),
    );
    if (header.current) observer.observe(header.current);
    return () => observer.disconnect();
  }, []);
  return (
    <header ref={header} class="page-header">
      <div class="page-title">
        {back && (
          <a class="back" href={back.href}>
            <ChevronLeft size={14} />
            {back.label}
          </a>
        )}
        {above}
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
