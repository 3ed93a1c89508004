/** One page of a list: `size` rows of `total_rows`, starting at `offset`. */
export type List<T> = { rows: T[]; size: number; total_rows: number; offset: number };

/** One thing that is wrong with a value. `path` says where, as in `sections[0]/title`. */
export type Problem = { path: string; code: string; message: string };

/** One instant, both in epoch milliseconds and as text. */
export type Time = { ms: number; timestamp: string };

/** The `_system` block of anything that can be written. */
export type SystemFields = {
  /** Identifies this version, as `{number of the write}:{random}`. A write can state it as a precondition. */
  changeset: string;
  created_on: Time;
  created_by: string;
  modified_on: Time;
  modified_by: string;
};
