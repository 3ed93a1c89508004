import { useRef, useState } from 'preact/hooks';

export type Action = {
  isBusy: boolean;
  error: Error | undefined;
  /** Does nothing while earlier work is still running. */
  run(work: () => Promise<unknown>): Promise<void>;
};

/** Tracks the progress and error of an operation that the user starts, such as a save. */
export function useAction(): Action {
  const [state, setState] = useState<{ isBusy: boolean; error?: Error }>({ isBusy: false });
  const isRunning = useRef(false);
  async function run(work: () => Promise<unknown>): Promise<void> {
    if (isRunning.current) return;
    isRunning.current = true;
    setState({ isBusy: true });
    try {
      await work();
      setState({ isBusy: false });
    } catch (error) {
      setState({ isBusy: false, error: error as Error });
    }
    isRunning.current = false;
  }
  return { isBusy: state.isBusy, error: state.error, run };
}
