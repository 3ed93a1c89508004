import { useEffect, useRef, useState } from 'preact/hooks';

/** A slow answer is asked for less often, so that open tabs do not keep a busy server busy. */
const REST_FACTOR = 5;
const MAX_REST_MS = 15_000;

export type Load<T> = {
  data: T | undefined;
  error: Error | undefined;
  reload(): Promise<void>;
  /** Takes a newer value, and drops any answer that is still on its way. */
  set(data: T): void;
};

/**
 * Loads when `inputs` change, and again `everyMs` after each answer while the tab is visible. The last data stays
 * until there is new data, so that nothing flickers. On a repeat, `fetch` is given that data, to return
 * if it can tell cheaply that nothing has changed.
 */
export function useLoad<T>(fetch: (last?: T) => Promise<T>, inputs: unknown[], everyMs?: number): Load<T> {
  const [state, setState] = useState<{ data?: T; error?: Error }>({});
  const latest = useRef({ fetch, state, turn: 0, underWay: 0 }).current;
  Object.assign(latest, { fetch, state });

  async function load(last?: T): Promise<void> {
    const turn = ++latest.turn;
    latest.underWay++;
    try {
      const data = await latest.fetch(last);
      if (turn === latest.turn) setState({ data });
    } catch (error) {
      if (turn === latest.turn) setState(({ data }) => ({ data, error: error as Error }));
    }
    latest.underWay--;
  }

  useEffect(() => {
    let timer: number | undefined;
    let isOver = false;
    async function tick(isFirst: boolean): Promise<void> {
      const { data, error } = latest.state;
      const start = performance.now();
      if (isFirst) await load();
      else if (!document.hidden && latest.underWay === 0) await load(error ? undefined : data);
      const rest = Math.min(REST_FACTOR * (performance.now() - start), MAX_REST_MS);
      if (everyMs && !isOver) timer = window.setTimeout(() => tick(false), Math.max(everyMs, rest));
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

  return { data: state.data, error: state.error, reload: () => load(), set };
}
