import type { VNode } from 'preact';
import { ago } from '../lib/wording.ts';

export function Ago({ ms }: { ms: number }): VNode {
  const date = new Date(ms);
  return (
    <time dateTime={date.toISOString()} title={date.toLocaleString()}>
      {ago(ms)}
    </time>
  );
}
