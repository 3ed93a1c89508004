import type { JobRecord, JobResult } from './job.ts';

/** A job that found several lanes full stores all their names as its `lane`, and restarts when any of them has room. */
const SEPARATOR = '\n';

/**
 * How many jobs may run at once. The default lane (`''`) is for computing, so it is small. Jobs in a named lane mostly
 * wait for the network, and running many of them fills batches.
 */
function capacity(priority: number, lane: string): number {
  if (lane === '') return priority === 0 ? 16 : 2;
  return priority === 0 ? 64 : 32;
}

/** One running job's share of a lane's capacity. */
type Slot = { priority: number; lane: string };

/** Limits concurrency by lane and priority, so that jobs stuck on one slow service cannot block the others. */
export class Lanes {
  readonly #taken = new Set<Slot>();
  /** The lists of several lanes that queued jobs were seen to wait for. */
  readonly #lists = new Set<string>();
  readonly #waiters = new Set<() => void>();
  readonly #onRoom: () => void;

  /** `onRoom` is called whenever a slot is freed. */
  constructor(onRoom: () => void) {
    this.#onRoom = onRoom;
  }

  /** Takes a slot for a job that is about to start, or returns undefined if all the lanes that it waits for are full. */
  admit({ priority, lane }: Pick<JobRecord, 'priority' | 'lane'>): JobLanes | undefined {
    if (lane.includes(SEPARATOR)) this.#lists.add(lane);
    for (const name of lane.split(SEPARATOR)) {
      const slot = this.take(priority, name);
      if (slot) return new JobLanes(this, slot);
    }
    return undefined;
  }

  take(priority: number, lane: string): Slot | undefined {
    if (this.#isFull(priority, lane)) return undefined;
    const slot = { priority, lane };
    this.#taken.add(slot);
    return slot;
  }

  release(slot: Slot | undefined): void {
    if (!slot || !this.#taken.delete(slot)) return;
    for (const wake of this.#waiters) wake();
    this.#waiters.clear();
    this.#onRoom();
  }

  /** Resolves when a slot of any lane is next freed. */
  nextRelease(): Promise<void> {
    return new Promise((resolve) => this.#waiters.add(resolve));
  }

  /** The values of a job's `lane` with which it could not start now, at this priority. */
  fullLanes(priority: number): string[] {
    const inUse = new Set([...this.#taken].map(({ lane }) => lane));
    const full = [...inUse].filter((lane) => this.#isFull(priority, lane));
    return [...full, ...[...this.#lists].filter((list) => list.split(SEPARATOR).every((lane) => full.includes(lane)))];
  }

  #isFull(priority: number, lane: string): boolean {
    const taken = [...this.#taken].filter((slot) => slot.priority === priority && slot.lane === lane);
    return taken.length >= capacity(priority, lane);
  }
}

/** The slots of one running job. `RunningJob` documents `enterLane` and `inLane`. */
export class JobLanes {
  readonly #lanes: Lanes;
  readonly #priority: number;
  /** The slot of the job as a whole. It is given up once a part of the job runs in a lane of its own. */
  #main: Slot | undefined;
  readonly #parts = new Set<Slot>();
  readonly #refused = new Set<string>();
  #isOver = false;

  constructor(lanes: Lanes, slot: Slot) {
    this.#lanes = lanes;
    this.#priority = slot.priority;
    this.#main = slot;
  }

  /** The `lane` to store with the job's outcome, in which its next attempt starts. */
  get next(): string {
    return this.#refused.size > 0 ? [...this.#refused].sort().join(SEPARATOR) : (this.#main?.lane ?? '');
  }

  readonly enterLane = (lane: string): boolean => {
    const slot = this.#moveTo(lane);
    if (slot) this.#main = slot;
    else this.#refused.add(lane);
    return slot !== undefined;
  };

  readonly inLane = async (lane: string, work: () => JobResult): JobResult => {
    let slot = this.#moveTo(lane);
    // Lets the parts that were started side by side with this one take their slots.
    if (!slot) await Promise.resolve();
    // A job cannot be requeued while another part of it runs, and that part may hang. So this one waits here.
    while (!slot && this.#parts.size > 0) {
      await this.#lanes.nextRelease();
      slot = this.#moveTo(lane);
    }
    if (!slot) {
      this.#refused.add(lane);
      return { next: 'continue' };
    }
    this.#parts.add(slot);
    try {
      return await work();
    } finally {
      this.#parts.delete(slot);
      this.#lanes.release(slot);
    }
  };

  /** Frees every slot. An aborted handler may still be running, and gets no new one. */
  release(): void {
    this.#isOver = true;
    const slots = [this.#main, ...this.#parts];
    this.#parts.clear();
    for (const slot of slots) this.#lanes.release(slot);
  }

  /** Exchanges the main slot, if the job still has it, for a slot in `lane`. Changes nothing if that lane is full. */
  #moveTo(lane: string): Slot | undefined {
    if (this.#isOver) return undefined;
    const main = this.#main;
    const slot = main?.lane === lane ? main : this.#lanes.take(this.#priority, lane);
    if (!slot) return undefined;
    this.#main = undefined;
    if (slot !== main) this.#lanes.release(main);
    return slot;
  }
}
