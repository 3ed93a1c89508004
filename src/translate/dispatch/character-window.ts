/** A minute, plus a second for network delay: the service counts its minute from when a request arrives. */
const WINDOW_MS = 61_000;

/** Enforces `charactersPerMinute` over a sliding window. */
export class CharacterWindow {
  readonly #limit: number;
  /** In order of sending. */
  readonly #sent = new Set<{ expires: number; characters: number }>();

  constructor(limit = Number.POSITIVE_INFINITY) {
    this.#limit = limit;
  }

  /** The characters that may be sent now. */
  get room(): number {
    let room = this.#limit;
    for (const request of this.#sent) {
      if (request.expires <= performance.now()) this.#sent.delete(request);
      else room -= request.characters;
    }
    return room;
  }

  /** Milliseconds until there is more room. */
  get delayMs(): number {
    const [oldest] = this.#sent;
    return oldest ? oldest.expires - performance.now() : 0;
  }

  /** Counts a request. The returned function takes it back, for one that the service refused. */
  add(characters: number): () => void {
    const request = { expires: performance.now() + WINDOW_MS, characters };
    if (Number.isFinite(this.#limit)) this.#sent.add(request);
    return () => this.#sent.delete(request);
  }
}
