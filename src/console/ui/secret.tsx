import type { ComponentChildren, VNode } from 'preact';
import { Button } from './button.tsx';
import { Notice } from './notice.tsx';
import { toast } from './toast.tsx';

/** A token or a link that is shown once, to be copied. */
export function Secret({ text, children }: { text: string; children: ComponentChildren }): VNode {
  // Browsers give no clipboard to a page that is not served securely.
  const copy = navigator.clipboard && (
    <Button small onClick={() => navigator.clipboard.writeText(text).then(() => toast('Copied'))}>
      Copy
    </Button>
  );
  return (
    <Notice tone="good" actions={copy}>
      <p>{children}</p>
      <code class="secret">{text}</code>
    </Notice>
  );
}
