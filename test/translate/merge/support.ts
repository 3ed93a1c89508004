import { expect } from 'vitest';
import {
  adoptTranslation,
  listSegments,
  newSegments,
  planMerge,
  recordEdit,
  setSegments,
} from '../../../src/translate/merge/index.ts';
import { approveSegments, summarize } from '../../../src/translate/merge/record.ts';
import { shout } from '../formats/support.ts';

/** One field and its translation. The machine translates into upper case. */
export class Translation {
  text;
  /** What the last merge sent to the machine, and what it gave up. */
  sent: string[] = [];
  lost = [];
  field;

  constructor(source, format = 'text', options = {}) {
    this.field = { value: source, format, from: 'en', to: 'es', ...options };
  }

  get value() {
    return this.text.value;
  }

  get summary() {
    return summarize(this.text);
  }

  rows() {
    return listSegments(this.text, this.field);
  }

  /** Changes the source without a merge, as during an outage. */
  save(source) {
    this.field = { ...this.field, value: source };
    return this;
  }

  async merge(options = {}) {
    const plan = await planMerge(this.text, this.field, options);
    this.sent = plan.segments.filter(({ isNeeded }) => isNeeded).map(({ source }) => source);
    const { text, lost } = await plan.apply(plan.segments.map(({ source }) => shout(source)));
    this.lost = lost;
    return this.#store(text);
  }

  async edit(value, editor = 'ana') {
    return this.#store(await recordEdit(this.text, this.field, value, editor));
  }

  async adopt(value, options: object = { editor: 'ana' }) {
    return this.#store(await adoptTranslation(this.field, value, options));
  }

  /** Sets the segment with this index, and gives the reasons for a refusal. */
  async set(at, target) {
    const { id = 'unknown' } = (await this.rows())[at] ?? {};
    const { text, refused } = await setSegments(this.text, this.field, [{ id, target }], 'bo');
    this.#store(text);
    return [...refused.values()];
  }

  approve() {
    return this.#store(approveSegments(this.text));
  }

  #store(text) {
    this.text = JSON.parse(JSON.stringify(text));
    return this;
  }
}

/** The machine's translation of `source`, replaced by a person's `value` if there is one. */
export async function edited(source, value?, format = 'text') {
  const translation = await new Translation(source, format).merge();
  return value === undefined ? translation : translation.edit(value);
}

/**
 * Checks the two short cuts of an edit against the long way, which a rule given as a function always takes. Gives the
 * segments that were sent ahead.
 */
export async function expectShortCutsHold(text, field) {
  const long = await planMerge(text, field, { redo: ({ editor, isApproved }) => editor === undefined && !isApproved });
  const ahead = await newSegments(text, field);
  expect(ahead.filter((at) => !long.segments[at].isNeeded)).toEqual([]);
  const short = await planMerge(text, field, { redo: 'machine' });
  const targets = long.segments.map(({ source }) => shout(source));
  expect([short.segments, await short.apply(targets)]).toEqual([long.segments, await long.apply(targets)]);
  return ahead;
}
