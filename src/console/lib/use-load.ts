import { useEffect, useRef, useState } from 'preact/hooks';

export type Load<T> = {
  data: T | undefined;
  error: Error | undefined;
  reload(): Promise<void>;
  /** Takes a newer value, and drops any answer that is still on its way. */
  set(data: T): void;
};

/**
 * Loads when `inputs` change, and again `everyMs` after each answer while the tab is visible. The last data stays
 * until there is new data, so that nothing flickers.
 */
export function useLoad<T>(fetch: () => Promise<T>, inputs: unknown[], everyMs?: number): Load<T> {
  const [state, setState] = useState<{ data?: T; error?: Error }>({});
  const latest = useRef({ fetch, turn: 0 }).current;
  latest.fetch = fetch;

  async function reload(): Promise<void> {
    const turn = ++latest.turn;
    try {
      const data = await latest.fetch();
      if (turn === latest.turn) setState({ data });
    } catch (error) {
      if (turn === latest.turn) setState(({ data }) => ({ data, error: error as Error }));
    }
  }

  useEffect(() => {
    let timer: number | undefined;
    let isOver = false;
    async function tick(isFirst: boolean): Promise<void> {
      if (isFirst || !document.hidden) await reload();
      if (everyMs && !isOver) timer = window.setTimeout(() => tick(false), everyMs);
    }
    void tick(true);
    return () => {
      isOver = true;
      clearTimeout(timer);
    };
  }, [...inputs, everyMs]);

  function set(data: T): void {
    latest.turn++;
    setState({ data });
  }

  return { data: state.data, error: state.error, reload, set };
}
