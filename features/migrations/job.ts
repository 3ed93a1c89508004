import {
  type Branch,
  type Changes,
  type Collection,
  DragomanError,
  type FeatureJob,
  hasCode,
  type JobResult,
  newId,
  yieldToRequests,
} from 'dragoman-cms/feature';
import { declareNewNames, removeOldNames } from './definitions.ts';
import { migrateFamily } from './family.ts';
import { checkPlan, type MigrationPlan } from './plan.ts';

export const MIGRATION_JOB = 'migration';

const MASTERS_PER_COMMIT = 25;
const FAILURES_KEPT = 100;

type Migration = MigrationPlan & {
  _doc: string;
  dryRun: boolean;
  state: 'running' | 'finished';
  startedBy: string;
  startedAt: number;
  endedAt?: number;
  /** Masters that have been looked at, of which some are `changed` and some `failed`. */
  done: number;
  changed: number;
  failed: number;
  failures: { node: string; message: string }[];
};

/** `after` is the `_doc` of the last master that is done. It is stored by the commit that migrates that master. */
type MigrationRecord = { branch: string; after: string; migration: Migration };

export const MIGRATIONS: Collection<MigrationRecord> = {
  name: 'migrations',
  indexes: [['branch', 'migration.startedAt']],
};

export async function readMigration(branch: Branch, id: string): Promise<MigrationRecord> {
  const record = (await branch.store.get(MIGRATIONS, id))?.data;
  if (record?.branch === branch.key) return record;
  throw new DragomanError('not-found', `There is no migration "${id}"`);
}

export async function startMigration(branch: Branch, plan: MigrationPlan, dryRun: boolean): Promise<Migration> {
  checkPlan(plan);
  if ((await branch.dictionary()).get(plan.type)?._type !== 'd:type')
    throw new DragomanError('invalid', `"${plan.type}" is not a known type`);
  if (dryRun) await branch.rehearse((changes) => declareNewNames(changes, plan));
  const start = { _doc: newId(), startedBy: branch.caller.actor.name, startedAt: Date.now() };
  const migration: Migration = {
    ...start,
    ...plan,
    dryRun,
    state: 'running',
    done: 0,
    changed: 0,
    failed: 0,
    failures: [],
  };
  await branch.write(async (changes) => {
    if (!dryRun) await declareNewNames(changes, plan);
    save(changes, { branch: branch.key, after: '', migration });
    changes.enqueue({ type: MIGRATION_JOB, key: start._doc, payload: { migration: start._doc }, background: true });
  });
  return migration;
}

/** Migrates the next few masters, and returns to the queue. A master that fails keeps no other from being migrated. */
export async function advanceMigration({ branch, payload }: FeatureJob): JobResult {
  let record = await readMigration(branch, String(payload.migration));
  if (record.migration.state !== 'running') return;
  const ids = await nextMasters(branch, record);
  if (ids.length === 0) return finish(branch, record);
  if (await advance(branch, record, ids).catch(rethrowUnlessRefused)) return { next: 'continue' };
  for (const id of ids) {
    record = await advance(branch, record, [id]).catch((error) => {
      rethrowUnlessRefused(error);
      return branch.write(async (changes) => save(changes, withFailure(record, id, error.message)));
    });
  }
  return { next: 'continue' };
}

async function nextMasters(branch: Branch, { after, migration }: MigrationRecord): Promise<string[]> {
  const dictionary = await branch.dictionary();
  const isContent = (qname: string): boolean => dictionary.get(qname)?._type === 'd:type';
  const query = {
    _type: { $in: dictionary.subtypes(migration.type).filter(isContent) },
    '_features.f:translation': { $exists: false },
  };
  const ids: string[] = [];
  for await (const { _doc } of branch.scan(query, { after })) if (ids.push(_doc) === MASTERS_PER_COMMIT) break;
  return ids;
}

/** Migrates these masters in one commit. A dry run stages that commit, and stores only the counts. */
async function advance(branch: Branch, record: MigrationRecord, ids: string[]): Promise<MigrationRecord> {
  const { migration } = record;
  let next = record;
  const migrate = async (changes: Changes): Promise<void> => {
    let { changed } = migration;
    if (migration.dryRun) await declareNewNames(changes, migration);
    for (const id of ids) {
      await yieldToRequests();
      if (await migrateFamily(changes, id, migration)) changed++;
    }
    next = {
      ...record,
      after: ids.at(-1) ?? '',
      migration: { ...migration, changed, done: migration.done + ids.length },
    };
  };
  if (migration.dryRun) await branch.rehearse(migrate);
  return branch.write(async (changes) => {
    if (!migration.dryRun) await migrate(changes);
    return save(changes, next);
  });
}

/** The old names stay declared while a node that failed may still have them. */
async function finish(branch: Branch, record: MigrationRecord): Promise<undefined> {
  const ended: MigrationRecord = {
    ...record,
    migration: { ...record.migration, state: 'finished', endedAt: Date.now() },
  };
  const { migration } = ended;
  await branch
    .write(async (changes) => {
      if (!migration.dryRun && migration.failed === 0) await removeOldNames(changes, migration);
      save(changes, ended);
    })
    .catch((error) => {
      rethrowUnlessRefused(error);
      const failures = [{ node: migration.type, message: error.message }];
      return branch.write(async (changes) =>
        save(changes, { ...ended, migration: { ...migration, failed: 1, failures } }),
      );
    });
}

function withFailure(record: MigrationRecord, node: string, message: string): MigrationRecord {
  const { done, failed, failures } = record.migration;
  const counts = {
    done: done + 1,
    failed: failed + 1,
    failures: [...failures, { node, message }].slice(0, FAILURES_KEPT),
  };
  return { ...record, after: node, migration: { ...record.migration, ...counts } };
}

/** Throws any error but the refusal of a write, so that the job is retried. */
function rethrowUnlessRefused(error: unknown): undefined {
  if (!(['invalid', 'conflict', 'too-large'] as const).some((code) => hasCode(error, code))) throw error;
}

function save({ records }: Changes, record: MigrationRecord): MigrationRecord {
  records.put(MIGRATIONS, record.migration._doc, record);
  return record;
}
