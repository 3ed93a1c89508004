import { isDeepStrictEqual } from 'node:util';
import {
  type Attachment,
  attachmentOf,
  type Changes,
  type Collection,
  DragomanError,
  defineInterceptor,
  type FeatureJob,
  hasCode,
  type JobResult,
} from 'dragoman-cms/feature';
import { markedIdOf, originalId, type WatermarkSpec } from './spec.ts';

export const RESTAMP_JOB = 'renew-watermarks';

/** The set of nodes whose images have been used as watermarks, keyed by branch and node. */
export const MARKS: Collection<Record<string, never>> = { name: 'watermark-nodes' };

/** A watermark image and the `_doc` of its node. `name` is what error messages call it. */
type Watermark = { attachment: Attachment; name: string; node: string };

/**
 * Finds the watermark that a spec names, and adds its node to `MARKS`. It must be an upload, because a derived image
 * could depend on the very image that it marks. If it is itself watermarked, its original is used.
 */
export async function findWatermark(changes: Changes, spec: WatermarkSpec): Promise<Watermark> {
  const { watermarkNodeId, watermarkNodeAttachmentId: id = 'default' } = spec;
  const name = `The watermark, attachment "${id}" of node ${watermarkNodeId},`;
  const node = await changes.find(watermarkNodeId);
  const named = attachmentOf(node, id);
  const attachment = markedIdOf(named) === id ? attachmentOf(node, originalId(id)) : named;
  if (!node || !attachment) throw new DragomanError('invalid', `${name} does not exist`);
  if (attachment.derived && !markedIdOf(attachment)) throw new DragomanError('invalid', `${name} must be an upload`);
  const key = `${changes.branch.key}/${node._doc}`;
  if (!(await changes.records.get(MARKS, key))) changes.records.put(MARKS, key, {});
  return { attachment, name, node: node._doc };
}

/** When the attachments of a watermark's node change, enqueues the job that re-marks the images that use it. */
export const restampOnWatermarkChange = defineInterceptor({
  on: ['update', 'delete'],
  when: ({ operation, node, before }) =>
    node._attachments !== undefined &&
    (operation === 'delete' || !isDeepStrictEqual(node._attachments, before?._attachments)),
  async run({ operation, node: { _doc }, changes }, next) {
    await next();
    const key = `${changes.branch.key}/${_doc}`;
    if (!(await changes.records.get(MARKS, key))) return;
    if (operation === 'delete') changes.records.delete(MARKS, key);
    else changes.enqueue({ type: RESTAMP_JOB, key: _doc, payload: { mark: _doc }, background: true });
  },
});

/** The job that saves again each node with an outdated watermark. The save applies the current one. */
export async function restampImages({ branch, payload, log }: FeatureJob): JobResult {
  const current = Object.values((await branch.find(String(payload.mark)))?._attachments ?? {}).map((it) => it.sha256);
  const isOutdated = ({ derived }: Attachment): boolean =>
    derived?.markNode === payload.mark && !current.includes(String(derived?.mark));
  for await (const { _doc, _attachments = {} } of branch.scan({ _attachments: { $exists: true } })) {
    if (!Object.values(_attachments).some(isOutdated)) continue;
    await branch
      .write(async (changes) => changes.update(_doc, await changes.get(_doc)))
      .catch((error) => {
        if (!hasCode(error, 'invalid') && !hasCode(error, 'not-found')) throw error;
        log.warn({ node: _doc, cause: error.message }, 'A node keeps its old watermark');
      });
  }
}
