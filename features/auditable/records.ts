import { randomUUID } from 'node:crypto';
import type { AuditRecord, Branch, Collection, NodeDraft } from 'dragoman-cms/feature';
import { uncheckedLocaleOf } from 'dragoman-cms/features/locale';
import { masterIdOf } from 'dragoman-cms/features/translation';

export const AUDIT: Collection<AuditRecord> = {
  name: 'audit',
  indexes: [['branch'], ['branch', 'master'], ['branch', 'node'], ['branch', 'principal'], ['branch', 'time.ms']],
};

/** The time part of the last id, in microseconds. It always increases, even within one millisecond. */
let lastTick = 0;

/** The ids that one server makes sort in the order in which it made them. */
export function newRecordId(): string {
  lastTick = Math.max(lastTick + 1, Date.now() * 1000);
  return lastTick.toString(16).padStart(14, '0') + randomUUID().slice(-6);
}

/** A record of an action that the branch's caller takes now. */
export function newRecord(branch: Branch, action: string, node: NodeDraft): AuditRecord {
  const date = new Date();
  return {
    _doc: newRecordId(),
    branch: branch.key,
    action,
    principal: branch.caller.actor.name,
    time: { ms: date.getTime(), timestamp: date.toISOString() },
    node: node._doc,
    qname: node._qname,
    type: node._type,
    master: masterIdOf(node) ?? node._doc,
    locale: uncheckedLocaleOf(node._features),
  };
}
