import { defineFeature } from 'dragoman-cms/feature';
import { checkRules } from './check.ts';
import { fireAnnouncedRules, onAnnouncement, RULES_JOB } from './on-announcement.ts';
import { onWrite } from './on-write.ts';
import { DELIVER_JOB, deliver } from './webhooks/deliver.ts';
import { routes } from './webhooks/routes.ts';
import { requireWebhooks, WEBHOOKS } from './webhooks/webhook.ts';

/**
 * Runs the `rules` of feature definitions: on an event, if the node matches a query, change it, reject the write or
 * call a webhook. Rules for writes run inside the write; rules for announced events, and webhook calls, are jobs.
 */
export default defineFeature({
  collections: [WEBHOOKS],
  interceptors: [onWrite, onAnnouncement, requireWebhooks],
  jobs: { [RULES_JOB]: fireAnnouncedRules, [DELIVER_JOB]: deliver },
  routes,
  checkDefinition: checkRules,
});
