import type { SegmentRow } from '../../../shared/replies/translation.ts';
import { shownTarget } from './review.ts';
import { faultOf, patternOf } from './tokens.ts';

/** What was typed for one segment. `replaces` is the translation that it was typed over. */
type SegmentDraft = { path: string; source: string; replaces: string; target: string };

type Drafts = Record<string, SegmentDraft>;

type DraftPorts = {
  read(): Drafts;
  /** Returns false if the drafts could not be stored. */
  write(drafts: Drafts): boolean;
  send(id: string, draft: SegmentDraft): Promise<SegmentRow>;
  /** Called when a draft comes or goes, or its save starts or fails, but not for each keystroke. */
  onChange(): void;
};

/** Whether someone else has written the sentence since the draft was begun. */
export function isClashing(row: SegmentRow, { replaces, target }: SegmentDraft): boolean {
  return row.writtenBy === 'person' && row.target !== undefined && row.target !== replaces && row.target !== target;
}

/**
 * The unsaved translations of a translation's segments, by id. Each keystroke is stored, and a draft ends only when the
 * server has it or the user discards it. Saves are sent one at a time, in order.
 */
export class SegmentDrafts {
  readonly drafts: Map<string, SegmentDraft>;
  /** Why the last save of a draft failed. */
  readonly errors = new Map<string, string>();
  /** The text of each save that is queued or under way. */
  readonly saving = new Map<string, string>();
  /** False while some draft is only in memory. */
  isStored = true;
  readonly #ports: DraftPorts;
  #saves: Promise<void> = Promise.resolve();

  constructor(ports: DraftPorts) {
    this.#ports = ports;
    this.drafts = new Map(Object.entries(ports.read()));
  }

  type(row: SegmentRow, target: string): void {
    const isUndone = target === shownTarget(row) && !this.saving.has(row.id);
    this.#set(row.id, isUndone ? undefined : this.#draftOf(row, target));
  }

  discard(id: string): void {
    this.#set(id, undefined);
  }

  /** Saves a draft over the wording that someone else has saved since. */
  overrule(row: SegmentRow): void {
    const draft = this.drafts.get(row.id);
    if (draft) this.#set(row.id, { ...draft, replaces: row.target ?? '' });
    this.save(row);
  }

  /** Saves a segment even if nothing was typed, which marks it as reviewed. Returns false if it cannot be sent. */
  confirm(row: SegmentRow): boolean {
    const isSettled = row.state === 'current' && (row.writtenBy === 'person' || row.approved);
    if (!this.drafts.has(row.id) && !isSettled && shownTarget(row)) {
      const fault = faultOf(patternOf(row), shownTarget(row));
      if (fault) return this.#fail(row.id, fault);
      this.#set(row.id, this.#draftOf(row, shownTarget(row)));
    }
    return this.save(row);
  }

  /** Queues the save of a segment's draft, if it has one. Returns false if it cannot be sent as it is. */
  save(row: SegmentRow): boolean {
    const { id } = row;
    const draft = this.drafts.get(id);
    if (!draft || this.saving.get(id) === draft.target) return true;
    const fault = faultOf(patternOf(row), draft.target);
    if (fault) return this.#fail(id, fault);
    if (isClashing(row, draft) && !this.saving.has(id)) return false;
    this.saving.set(id, draft.target);
    this.errors.delete(id);
    this.#ports.onChange();
    this.#saves = this.#saves.then(() => this.#send(id, draft.target));
    return true;
  }

  /** Saves the drafts of all these segments, and resolves once no save is left. */
  saveAll(rows: readonly SegmentRow[]): Promise<void> {
    for (const row of rows) this.save(row);
    return this.#saves;
  }

  async #send(id: string, target: string): Promise<void> {
    try {
      const draft = this.drafts.get(id);
      if (!draft) return;
      const saved = await this.#ports.send(id, { ...draft, target });
      const now = this.drafts.get(id);
      this.#set(id, now && now.target !== target ? { ...now, replaces: saved.target ?? '' } : undefined);
    } catch (error) {
      this.errors.set(id, (error as Error).message);
    } finally {
      if (this.saving.get(id) === target) this.saving.delete(id);
      this.#ports.onChange();
    }
  }

  #draftOf({ id, path, source, target: replaces = '' }: SegmentRow, target: string): SegmentDraft {
    return { path, source, replaces, ...this.drafts.get(id), target };
  }

  #fail(id: string, message: string): false {
    this.errors.set(id, message);
    this.#ports.onChange();
    return false;
  }

  #set(id: string, draft: SegmentDraft | undefined): void {
    const isNews = this.errors.delete(id) || !draft || !this.drafts.has(id);
    if (draft) this.drafts.set(id, draft);
    else this.drafts.delete(id);
    // What is stored is read again, because another tab may have drafts of other segments.
    const { [id]: _, ...others } = { ...this.#ports.read(), ...(!this.isStored && Object.fromEntries(this.drafts)) };
    this.isStored = this.#ports.write(draft ? { ...others, [id]: draft } : others);
    if (isNews) this.#ports.onChange();
  }
}
