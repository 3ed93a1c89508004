import type { JobRecord } from './job.ts';

type LaneKey = Pick<JobRecord, 'priority' | 'lane'>;

/** One running job's share of a lane's capacity. */
export interface LaneSlot {
  /** Moves the slot to another lane. Returns false, and changes nothing, if that lane is full. */
  moveTo(lane: string): boolean;
  release(): void;
}

/**
 * How many jobs may run at once. The default lane (`''`) is for computing, so it is small. Jobs in a named lane mostly
 * wait for the network, and running many of them fills batches.
 */
function capacity({ priority, lane }: LaneKey): number {
  if (lane === '') return priority === 0 ? 16 : 2;
  return priority === 0 ? 64 : 32;
}

/** Limits concurrency by lane and priority, so that jobs stuck on one slow service cannot block the others. */
export class Lanes {
  readonly #taken = new Set<LaneKey>();

  /** Takes a slot, or returns undefined if the lane is full. */
  acquire({ priority, lane }: LaneKey): LaneSlot | undefined {
    const slot = { priority, lane };
    if (this.#isFull(slot)) return undefined;
    this.#taken.add(slot);
    return {
      moveTo: (other) => {
        if (other !== slot.lane && this.#isFull({ priority, lane: other })) return false;
        slot.lane = other;
        return true;
      },
      release: () => this.#taken.delete(slot),
    };
  }

  /** The names of the lanes that have no free slot at this priority. */
  fullLanes(priority: number): string[] {
    const inUse = new Set([...this.#taken].map(({ lane }) => lane));
    return [...inUse].filter((lane) => this.#isFull({ priority, lane }));
  }

  #isFull(slot: LaneKey): boolean {
    const taken = [...this.#taken].filter(({ priority, lane }) => priority === slot.priority && lane === slot.lane);
    return taken.length >= capacity(slot);
  }
}
