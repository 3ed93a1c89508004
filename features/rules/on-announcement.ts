import { isDeepStrictEqual } from 'node:util';
import {
  type Changes,
  defineInterceptor,
  type FeatureJob,
  hasCode,
  type JobResult,
  type JsonObject,
  newId,
} from 'dragoman-cms/feature';
import { fireRules, refuseLoop } from './fire.ts';
import { mayHaveRules, rulesFor } from './rule.ts';
import { enqueueDeliveries } from './webhooks/deliver.ts';

export const RULES_JOB = 'rules';

type Announcement = { node: string; event: string; detail: JsonObject };

/**
 * Enqueues a job for an announced event, such as `translation-finished`, that some rule listens to. The rules run in a
 * commit of their own, so that a failing rule cannot undo the work that was announced. When they only call webhooks, or
 * the node was deleted, the calls are enqueued at once.
 */
export const onAnnouncement = defineInterceptor({
  on: ['announce'],
  when: ({ features }) => mayHaveRules(features),
  async run({ event, detail, node, features, changes }, next) {
    await next();
    const dictionary = await changes.dictionary();
    const rules = rulesFor(dictionary, features, event);
    if (rules.length === 0) return;
    const changesNode = rules.some(({ set, addFeatures, removeFeatures }) => set || addFeatures || removeFeatures);
    if (changesNode && (await changes.find(node._doc))) {
      changes.enqueue({ type: RULES_JOB, key: newId(), payload: { node: node._doc, event, detail } });
      return;
    }
    const subject = { ...node, _before: node, _event: detail };
    const matching = rules.filter((rule) => rule.matches(subject));
    enqueueDeliveries(changes, matching, { event, detail, node });
  },
});

/** The job that fires the rules for one announced event. If their change is invalid, the job is parked. */
export async function fireAnnouncedRules({ branch, payload }: FeatureJob): JobResult {
  try {
    await branch.write((changes) => fireOn(changes, payload as Announcement));
  } catch (error) {
    if (hasCode(error, 'invalid') || hasCode(error, 'too-large')) return { next: 'park', error: error.message };
    throw error;
  }
}

async function fireOn(changes: Changes, { node: id, event, detail }: Announcement): Promise<void> {
  const before = await changes.find(id);
  if (!before) return;
  const ruleEvent = { event, dictionary: await changes.dictionary(), before, detail };
  const node = structuredClone(before);
  const fired = fireRules(node, ruleEvent);
  if (!isDeepStrictEqual(node, before)) {
    // The update may cause the same event again. Unless a second firing changes nothing, that would never end.
    const again = structuredClone(node);
    const firedAgain = fireRules(again, { ...ruleEvent, before: node });
    if (!isDeepStrictEqual(again, node)) refuseLoop([...new Set([...fired, ...firedAgain])]);
    await changes.update(id, node);
  }
  enqueueDeliveries(changes, fired, { event, detail, node: await changes.find(id) });
}
