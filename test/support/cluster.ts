/** Editors that keep writing through faults, for the tests of several servers. */
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';
import { B, master } from './server.ts';

export const LOCALES = ['de', 'es'];
export const PATIENT = { timeout: 120_000, interval: 200 };

/**
 * Keeps sending the writes that `writeAt(turn)` gives as `[method, path, body]`, one after another. The replies of
 * those that were acknowledged are added to `acknowledged`. `pauseMs` limits how much is written while a test waits.
 */
export function startWriter(server, name, writeAt, acknowledged, pauseMs = 0) {
  const writer = { server, saves: 0, goal: Infinity, isStopped: false };
  const ended = (async () => {
    for (let turn = 0; !writer.isStopped; turn++) {
      await sleep(pauseMs);
      while (writer.saves >= writer.goal && !writer.isStopped) await sleep(10);
      const reply = await server.call(...writeAt(turn)).catch((error) => {
        writer.fault = `${name}: ${error.cause ?? error}\n${server.output.stderr.slice(-3000)}`;
      });
      if (!reply) return;
      expect(reply.status, reply.text).toBeOneOf([200, 409, 503]);
      if (reply.status !== 200) continue;
      writer.saves++;
      acknowledged.push(reply.body);
    }
  })();
  return Object.assign(writer, {
    stop() {
      writer.isStopped = true;
      return ended;
    },
  });
}

/** Keeps saving the nodes through one server, each time with a title that no other save has. */
export function startEditor(server, name, nodes, acknowledged, { features = {}, pauseMs = 0 } = {}) {
  const writeAt = (turn) => {
    const body = master({ title: `Edit ${turn} by ${name}` }, { locales: LOCALES });
    Object.assign(body._features, features);
    return ['PUT', `${B}/nodes/${nodes[turn % nodes.length]._doc}`, body];
  };
  return startWriter(server, name, writeAt, acknowledged, pauseMs);
}

/**
 * Waits until each editor has had a few more writes acknowledged. Those that are done wait for the rest: on a slow
 * machine, a stream of quick saves could otherwise keep a longer write to the same node in conflict for minutes.
 */
export async function expectProgress(editors) {
  for (const editor of editors) editor.goal = editor.saves + 4;
  await expect.poll(() => editors.every(({ saves, goal, fault }) => fault || saves >= goal), PATIENT).toBe(true);
  for (const editor of editors) editor.goal = Infinity;
  expect(editors.flatMap(({ fault }) => fault ?? [])).toEqual([]);
}
