import { expect, onTestFinished, test, vi } from 'vitest';
import { startProgress } from '../../src/cli/progress.ts';

function shown(terminal) {
  vi.stubEnv('TERM', 'xterm').useFakeTimers();
  onTestFinished(() => void vi.unstubAllEnvs().useRealTimers());
  const writes = [];
  const progress = startProgress('Work', { ...terminal, write: (text) => writes.push(text) });
  progress.update(0, 4);
  vi.advanceTimersByTime(1000);
  progress.update(2);
  progress.update(4);
  progress.finish();
  return writes;
}

test('a log gets a line at the start and at the end', () => {
  expect(shown({})).toEqual(['Work: 0/4\n', 'Work: 4/4\n']);
});

test('a terminal gets a bar, which is cleared at the end', () => {
  expect(shown({ isTTY: true }).slice(1)).toEqual([
    `\r\x1b[2KWork ${'█'.repeat(12)}${'░'.repeat(12)} 2/4`,
    '\r\x1b[2K',
  ]);
});
