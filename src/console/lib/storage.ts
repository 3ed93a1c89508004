/** Two servers can share an origin under different prefixes. */
const PREFIX = `dragoman:${location.pathname}:`;

/** Reads a value from local storage; `undefined` if it is absent or unreadable. */
export function readStored<T>(key: string): T | undefined {
  try {
    return JSON.parse(localStorage.getItem(PREFIX + key) ?? 'null') ?? undefined;
  } catch {
    return undefined;
  }
}

/** Writes a value to local storage; `undefined` removes it. Returns false if the storage is full or disabled. */
export function writeStored(key: string, value: unknown): boolean {
  try {
    if (value === undefined) localStorage.removeItem(PREFIX + key);
    else localStorage.setItem(PREFIX + key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}
