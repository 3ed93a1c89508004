import type { VNode } from 'preact';
import { PageHeader } from '../ui/page.tsx';
import { MediaGrid } from './media-grid.tsx';

export function MediaPage(): VNode {
  return (
    <>
      <PageHeader title="Media" />
      <div class="card">
        <MediaGrid />
      </div>
    </>
  );
}
