import type { VNode } from 'preact';

type Props = { title: string; hint: string; picture?: VNode } & ({ href: string } | { onClick(): void });

/** One of several large options, within an element of the class `choices`. */
export function Choice({ title, hint, picture, ...rest }: Props): VNode {
  const content = (
    <>
      <strong>
        <bdi>{title}</bdi>
      </strong>
      <span class="muted">{hint}</span>
      {picture}
    </>
  );
  return 'href' in rest ? (
    <a class="choice" {...rest}>
      {content}
    </a>
  ) : (
    <button type="button" class="choice" {...rest}>
      {content}
    </button>
  );
}
