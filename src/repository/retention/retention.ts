import { SYSTEM } from '../../base/actor.ts';
import { DragomanError, messageOf } from '../../base/errors.ts';
import type { Logger } from '../../base/log.ts';
import type { JobHandler } from '../../jobs/job.ts';
import type { JobQueue } from '../../jobs/queue.ts';
import { scan } from '../../store/list.ts';
import type { Store } from '../../store/store.ts';
import { transact } from '../../store/transaction.ts';
import type { Branch } from '../branch.ts';
import { versionId } from '../records.ts';
import type { Repositories } from '../repositories.ts';
import { MASTER_BRANCH, REPOSITORIES } from '../repository-record.ts';
import { emptyTrash, forgetDeleted } from './deleted-nodes.ts';
import { pruneFiles } from './files.ts';
import type { Pass } from './policy.ts';
import { pruneVersions } from './versions.ts';

export const RETENTION_JOB = 'retention';
const DAY_MS = 24 * 60 * 60_000;

type RetentionOptions = Pick<Pass, 'features'> & {
  store: Store;
  jobs: JobQueue;
  repositories: Repositories;
  log: Logger;
  /** Undefined keeps everything. */
  days: number | undefined;
};

/** Prunes old versions, the trash, features' records and unused files, in a background job that runs once a day. */
export class Retention {
  readonly #options: RetentionOptions;
  #timer: NodeJS.Timeout | undefined;

  constructor(options: RetentionOptions) {
    const { days } = options;
    if (days !== undefined && !(Number.isSafeInteger(days) && days >= 1))
      throw new DragomanError('invalid', `retentionDays must be a whole number from 1, not ${JSON.stringify(days)}`);
    this.#options = options;
  }

  /** Enqueues a pass now and then once a day. Call it only on a server that runs jobs. */
  async start(): Promise<void> {
    if (this.#options.days === undefined) return;
    this.#timer = setInterval(() => this.#enqueue(), DAY_MS).unref();
    await this.#enqueue();
  }

  stop(): void {
    clearInterval(this.#timer);
  }

  /** One pass. It follows this server's setting, so a job that is left over from an earlier setting deletes nothing. */
  readonly run: JobHandler = async (job) => {
    const { store, repositories, features, days, log } = this.#options;
    if (days === undefined) return;
    const pass: Pass = { store, job, features, before: Date.now() - days * DAY_MS };
    const neededFiles = new Set<string>();
    let versions = 0;
    for await (const { id } of scan(store, REPOSITORIES, {})) {
      const open = (feature?: string): Promise<Branch> =>
        repositories.branch({ key: `${id}/${MASTER_BRANCH}`, feature, caller: { actor: SYSTEM }, job });
      const branch = await open();
      await emptyTrash(pass, branch);
      await forgetDeleted(pass, branch);
      for (const { qname, prune } of features) await prune?.(await open(qname), pass.before);
      const neededVersions = new Set<string>();
      // Each feature's list is read twice. A concurrent commit, such as a deletion, can move a needed version from a
      // record that is still to be read into one that has been, and a single pass would miss it.
      for (const { needs } of [...features, ...features]) {
        for await (const need of needs?.(branch) ?? []) {
          if ('file' in need) neededFiles.add(need.file);
          else neededVersions.add(versionId(branch.key, need.node, need.changeset));
        }
      }
      versions += await pruneVersions(pass, branch, neededVersions);
    }
    log.info({ days, versions, files: await pruneFiles(pass, neededFiles) }, 'Pruned old data');
  };

  /** Leaves a running pass alone, since a new job would abort it. */
  async #enqueue(): Promise<void> {
    const { store, jobs, log } = this.#options;
    const request = { type: RETENTION_JOB, key: 'all', payload: {}, background: true };
    try {
      if ((await jobs.find(request.type, request.key))?.state === 'RUNNING') return;
      await transact(store, async (transaction) => jobs.enqueue(transaction, request));
    } catch (error) {
      log.warn({ cause: messageOf(error) }, 'Old data will not be pruned until tomorrow');
    }
  }
}
