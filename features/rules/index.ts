import { defineFeature } from 'dragoman-cms/feature';
import { checkRules } from './check.ts';
import { onAnnouncement, REACT_JOB, react } from './on-announcement.ts';
import { onWrite } from './on-write.ts';
import { DELIVER_JOB, deliver } from './webhooks/deliver.ts';
import { routes } from './webhooks/routes.ts';
import { requireWebhooks, WEBHOOKS } from './webhooks/webhook.ts';

export default defineFeature({
  collections: [WEBHOOKS],
  interceptors: [onWrite, onAnnouncement, requireWebhooks],
  jobs: { [REACT_JOB]: react, [DELIVER_JOB]: deliver },
  routes,
  checkDefinition: checkRules,
});
