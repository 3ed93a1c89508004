import type { Tagged } from '../shared/tagged.ts';
import type { Field } from './field.ts';
import type { Spliced } from './formats/format.ts';
import { segmentValue } from './formats/segment.ts';
import { splitsDifferently } from './splits-differently.ts';

type Targets = readonly (Tagged | undefined)[];

/** What the translator needs of a segmented value. Its methods are asynchronous, so that it can be in another thread. */
export interface SegmentedField {
  segments: Tagged[];
  /** As `Cut.splice`. A later call writes only the paragraphs whose translations have changed. */
  splice(targets: Targets): Promise<Spliced>;
  /** Whether the translation would be cut into other sentences than `targets`. */
  splitsDifferently(targets: Targets): Promise<boolean>;
}

export async function toSegmentedField(field: Field): Promise<SegmentedField> {
  const segmented = await segmentValue(field.value, field.format, field);
  return {
    segments: segmented.segments.map(({ text }) => text),
    splice: async (targets) => segmented.splice(field.to, targets),
    splitsDifferently: (targets) => splitsDifferently(segmented.segments, targets, field.to),
  };
}
