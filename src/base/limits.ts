import { DragomanError } from './errors.ts';

export interface Limits {
  /** Bytes of one node's JSON, and of a JSON request body. */
  nodeBytes: number;
  /** Values in one node, and in a JSON request body. Each costs MongoDB up to 16 bytes more than it has in JSON. */
  nodeValues: number;
  /** Levels of nesting in JSON. */
  depth: number;
  /** Locales of one node or project. */
  locales: number;
  /** Rows of one page. */
  pageRows: number;
  /** Bytes of one attachment or uploaded file. */
  attachmentBytes: number;
}

const MB = 1024 * 1024;

export const DEFAULT_LIMITS: Limits = {
  nodeBytes: 8 * MB,
  nodeValues: 300_000,
  depth: 64,
  locales: 200,
  pageRows: 1000,
  attachmentBytes: 256 * MB,
};

export const LIMIT_UNITS: Record<keyof Limits, string> = {
  nodeBytes: 'bytes a node',
  nodeValues: 'values a node',
  depth: 'levels of nesting',
  locales: 'locales',
  pageRows: 'rows a page',
  attachmentBytes: 'bytes an attachment',
};

/** The command-line flag that sets a limit: `--max-node-bytes` for `nodeBytes`. */
export function limitFlag(name: keyof Limits): string {
  return `--max-${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** The `too-large` error for an exceeded limit. It names the flag that raises the limit. */
export function limitError(limits: Limits, name: keyof Limits): DragomanError {
  return new DragomanError('too-large', `Past the limit of ${limits[name]} ${LIMIT_UNITS[name]} (${limitFlag(name)})`);
}

/** Throws `too-large` if `amount` exceeds the named limit. */
export function checkLimit(limits: Limits, name: keyof Limits, amount: number): void {
  if (amount > limits[name]) throw limitError(limits, name);
}
