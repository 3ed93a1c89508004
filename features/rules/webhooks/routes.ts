import {
  checkChangeset,
  checker,
  DragomanError,
  type FeatureRequest,
  type FeatureRoute,
  isObject,
  listRecords,
  listSchema,
  nextSystemFields,
  refuseProblems,
} from 'dragoman-cms/feature';
import { rulesIn } from '../rule.ts';
import { SECRET_PREFIX } from './sign.ts';
import { WEBHOOKS, type Webhook, webhookId } from './webhook.ts';

const MASK = '********';
const MIN_SECRET_LENGTH = 24;
const SUBJECT = 'The webhook';

const SCHEMA = {
  type: 'object',
  required: ['url', 'secret'],
  properties: {
    key: { type: 'string', pattern: '^[A-Za-z0-9][A-Za-z0-9_.-]{0,99}$' },
    title: { type: 'string', maxLength: 200 },
    url: { type: 'string', format: 'url', pattern: '^https?://', maxLength: 2000 },
    secret: { type: 'string', maxLength: 500, description: 'Signs each call. Replies show a mask in its place.' },
    enabled: { type: 'boolean' },
    timeoutMs: { type: 'integer', minimum: 1, maximum: 60_000 },
  },
  additionalProperties: false,
};

const checkShape = checker<Omit<Webhook, '_system'>>(SUBJECT, SCHEMA);

function masked({ webhook }: { webhook: Webhook }): Webhook {
  return { ...webhook, secret: MASK };
}

function noSuchWebhook(key: string): never {
  throw new DragomanError('not-found', `There is no webhook "${key}"`);
}

function refuse(path: string, message: string): void {
  refuseProblems(SUBJECT, [{ path, code: 'webhook', message }]);
}

/**
 * Returns the stored secret if the caller sent the mask back. Otherwise validates the new secret and returns undefined.
 * The mask is refused with a new URL, whose owner could replay signed calls to the old one.
 */
function keptSecret({ secret, url }: Omit<Webhook, '_system'>, before?: Webhook): string | undefined {
  if (secret === MASK && before?.url === url) return before.secret;
  if (secret === MASK) refuse('secret', 'must be entered again for a new url');
  if (secret.length < MIN_SECRET_LENGTH) refuse('secret', `must have at least ${MIN_SECRET_LENGTH} characters`);
  if (secret.startsWith(SECRET_PREFIX) && !/^[A-Za-z0-9+/]+={0,2}$/.test(secret.slice(SECRET_PREFIX.length)))
    refuse('secret', `must be base64 after "${SECRET_PREFIX}"`);
  return undefined;
}

function save({ branch, param, object, actor, changeset, query, secrets }: FeatureRequest): Promise<Webhook> {
  const { _system, ...body } = object();
  const key = param('key');
  const given = checkShape({ key, ...body });
  const { username, password } = new URL(given.url);
  if (given.key !== key) refuse('key', `must be "${key}", as in the address`);
  if (username || password) refuse('url', 'must not hold a user name or password');
  return branch.write(async ({ records }) => {
    const before = (await records.get(WEBHOOKS, webhookId(branch, key)))?.webhook;
    if (before) checkChangeset(before._system, changeset ?? (isObject(_system) ? _system.changeset : undefined));
    const secret = keptSecret(given, before) ?? (await secrets.seal({ secret: given.secret }, webhookId(branch, key)));
    const webhook = { ...given, secret, _system: nextSystemFields(before?._system, actor.name) };
    if (query.dryRun !== 'true') records.put(WEBHOOKS, webhookId(branch, key), { branch: branch.key, webhook });
    return masked({ webhook });
  });
}

function remove({ branch, param, changeset }: FeatureRequest): Promise<void> {
  const key = param('key');
  return branch.write(async (changes) => {
    const { webhook } = (await changes.records.get(WEBHOOKS, webhookId(branch, key))) ?? noSuchWebhook(key);
    checkChangeset(webhook._system, changeset);
    const rules = (await changes.dictionary()).all().flatMap(rulesIn);
    const user = rules.find((rule) => rule.webhook === key);
    if (user) throw new DragomanError('conflict', `Webhook "${key}" is still used by rule ${user.label}`);
    changes.records.delete(WEBHOOKS, webhookId(branch, key));
  });
}

export const routes: FeatureRoute[] = [
  {
    method: 'GET',
    path: '/webhooks',
    role: 'admin',
    summary: 'List the webhooks that rules can call',
    query: { limit: { type: 'integer' }, skip: { type: 'integer' } },
    reply: listSchema(SCHEMA),
    async handle({ branch, page }) {
      // The caller's sort is ignored, since it could order the webhooks by their secrets.
      const { skip, limit } = page();
      return listRecords(branch.store, WEBHOOKS, { skip, limit, filter: { branch: branch.key } }, masked);
    },
  },
  {
    method: 'GET',
    path: '/webhooks/:key',
    role: 'admin',
    summary: 'Read a webhook',
    reply: SCHEMA,
    async handle({ branch, param }) {
      const stored = await branch.store.get(WEBHOOKS, webhookId(branch, param('key')));
      return masked(stored?.data ?? noSuchWebhook(param('key')));
    },
  },
  {
    method: 'PUT',
    path: '/webhooks/:key',
    role: 'admin',
    summary: 'Create or replace a webhook',
    query: { dryRun: { type: 'boolean', description: 'Check it, and store nothing' } },
    body: SCHEMA,
    reply: SCHEMA,
    handle: save,
  },
  { method: 'DELETE', path: '/webhooks/:key', role: 'admin', summary: 'Delete a webhook', handle: remove },
];
