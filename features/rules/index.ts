import { defineFeature } from 'dragoman-cms/feature';
import { checkRules } from './check.ts';
import { onAnnouncement, onWrite } from './interceptors.ts';
import { DELIVER_JOB, deliver } from './webhooks/deliver.ts';
import { routes } from './webhooks/routes.ts';
import { requireWebhooks, WEBHOOKS } from './webhooks/webhook.ts';

export default defineFeature({
  collections: [WEBHOOKS],
  interceptors: [onWrite, onAnnouncement, requireWebhooks],
  jobs: { [DELIVER_JOB]: deliver },
  routes,
  checkDefinition: checkRules,
});
