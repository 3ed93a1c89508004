/** What one request may ask for. Anyone can call a public project, so each of these is checked before the work begins. */
import { DragomanError } from 'dragoman-cms/feature';

const LIMITS = {
  rows: [100, 'rows a page'],
  skip: [100_000, 'skipped rows'],
  releaseSkip: [2000, 'skipped rows in the preview of a release'],
  sortKeys: [3, 'sort keys'],
  filterLength: [4000, 'characters a filter'],
  conditions: [20, 'conditions a filter'],
  searchLength: [200, 'characters a search'],
  fields: [100, 'fields'],
  pathSteps: [32, 'steps a path'],
  expandPaths: [10, 'paths to expand'],
  expandDepth: [3, 'levels of expansion'],
  expanded: [1000, 'expanded nodes a reply'],
  imageWidth: [3840, 'pixels of width'],
  graphqlLength: [20_000, 'characters a query'],
  graphqlNesting: [100, 'nested brackets a query'],
  graphqlFields: [500, 'fields a query, with its fragments written out'],
  graphqlDepth: [20, 'levels a query'],
  graphqlRoots: [10, 'top-level fields a query'],
  graphqlCost: [100_000, 'values a reply, where 100 characters count as one more'],
} as const;

/** The default of the project's `maxScanned`. */
export const MAX_SCANNED = 10_000;

export function isWithinDeliveryLimit(name: keyof typeof LIMITS, amount: number): boolean {
  return amount <= LIMITS[name][0];
}

/** Throws `too-large` if `amount` exceeds the named limit. */
export function checkDeliveryLimit(name: keyof typeof LIMITS, amount: number): void {
  const [limit, unit] = LIMITS[name];
  if (amount > limit) throw new DragomanError('too-large', `Past the limit of ${limit} ${unit}`);
}
