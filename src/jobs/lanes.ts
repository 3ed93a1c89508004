import type { JobRecord } from './job.ts';

type Place = Pick<JobRecord, 'priority' | 'lane'>;

export interface Seat {
  /** False, and nothing changes, when that lane is full. */
  moveTo(lane: string): boolean;
  leave(): void;
}

/** Jobs start in the unnamed lane, where they compute. In a named one they wait, so many fit and fill batches. */
function capacity({ priority, lane }: Place): number {
  if (lane === '') return priority === 0 ? 16 : 2;
  return priority === 0 ? 64 : 32;
}

/** Bounds the running jobs of each lane and priority. */
export class Lanes {
  readonly #taken = new Set<Place>();

  /** Takes a seat, if one is free. */
  enter({ priority, lane }: Place): Seat | undefined {
    const place = { priority, lane };
    if (this.#isFull(place)) return undefined;
    this.#taken.add(place);
    return {
      moveTo: (other) => {
        if (other !== place.lane && this.#isFull({ priority, lane: other })) return false;
        place.lane = other;
        return true;
      },
      leave: () => this.#taken.delete(place),
    };
  }

  full(priority: number): string[] {
    const inUse = new Set([...this.#taken].map(({ lane }) => lane));
    return [...inUse].filter((lane) => this.#isFull({ priority, lane }));
  }

  #isFull(place: Place): boolean {
    const taken = [...this.#taken].filter(({ priority, lane }) => priority === place.priority && lane === place.lane);
    return taken.length >= capacity(place);
  }
}
