import type { VNode } from 'preact';
import type { Problem } from '../../shared/replies/common.ts';

const PLAIN_WORDS: Record<string, string> = {
  passing: 'The translation service is not answering. Dragoman keeps trying by itself.',
  credentials: 'The translation service refused its key.',
  quota: 'The translation service has no allowance left.',
  setup: 'The translation service is missing, switched off or not set up.',
  budget: 'This month’s translation budget is spent.',
  language: 'The translation service does not have this pair of languages.',
  unreadable: 'The markup of the original is broken, so it was not translated.',
  rejected: 'The service refused a sentence of this field.',
  'too-large': 'This is too large to translate.',
  'no-reply': 'The service left out a sentence of this field.',
  unusable: 'The service’s answer would have broken the markup, so it was not used.',
  'too-long': 'The translation came out longer than this field allows.',
};

/** Explains a translation failure in plain words, followed by the server's own message. */
export function Explanation({ code, message }: Omit<Problem, 'path'>): VNode {
  const plain = PLAIN_WORDS[code];
  return (
    <>
      {plain ?? message} {plain && <span class="muted detail">{message}</span>}
    </>
  );
}
