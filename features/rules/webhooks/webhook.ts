import {
  type Branch,
  type Collection,
  defineInterceptor,
  refuseProblems,
  type SystemFields,
} from 'dragoman-cms/feature';
import { rulesIn } from '../rule.ts';

export type Webhook = {
  key: string;
  title?: string;
  url: string;
  enabled?: boolean;
  timeoutMs?: number;
  /** Encrypted in the store, and masked in replies. */
  secret: string;
  _system: SystemFields;
};

/** Kept apart from the rules that name them, because every reader can see definitions and their versions. */
export const WEBHOOKS: Collection<{ branch: string; webhook: Webhook }> = { name: 'webhooks', indexes: [['branch']] };

export function webhookId(branch: Branch, key: string): string {
  return `${branch.key}/${key}`;
}

/** Refuses a feature definition whose rules name a webhook that does not exist. */
export const requireWebhooks = defineInterceptor({
  on: ['create', 'update'],
  when: ({ node }) => node._type === 'd:feature' && node.rules !== undefined,
  async run({ node, changes }, next) {
    await next();
    for (const [index, { webhook }] of rulesIn((await changes.dictionary()).get(node._qname)).entries()) {
      if (!webhook || (await changes.records.get(WEBHOOKS, webhookId(changes.branch, webhook)))) continue;
      const message = 'must be the key of a webhook; create that first, with PUT …/webhooks/{key}';
      refuseProblems(`The definition ${node._qname}`, [{ path: `rules[${index}]/webhook`, code: 'rule', message }]);
    }
  },
});
