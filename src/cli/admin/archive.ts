import { Command } from 'commander';
import type { ArchiveOptions, ArchiveTotals } from '../../store/archive/entries.ts';
import type { Store } from '../../store/store.ts';
import { type StoreFlags, secretSetting, withStoreFlags } from '../flags.ts';
import { type Progress, startProgress } from '../progress.ts';
import { withStore } from './with-store.ts';

const PHASES = { export: 'Exporting', verify: 'Checking the archive', import: 'Importing' };

const SIGN_IN_NOTE =
  'Users, passwords and tokens are as they were. For a new admin password, gitana.json and admin.token, ' +
  'run "dragoman user reset-admin".';

export function exportCommand(): Command {
  return withStoreFlags(new Command('export'))
    .description('write all data, as it is at one moment, to an archive; the server can keep running')
    .argument('<file>', 'the archive to write')
    .action(exportTo);
}

export function importCommand(): Command {
  return withStoreFlags(new Command('import'))
    .description('fill a new data folder or database from an archive')
    .argument('<file>', 'the archive to read')
    .action(importFrom);
}

async function exportTo(file: string, flags: StoreFlags): Promise<void> {
  const [{ exportArchive }, { lockedServices, secretKeyFile }] = await Promise.all([
    import('../../store/archive/export.ts'),
    import('../../app/secret-key.ts'),
  ]);
  await withStore(flags, async (store) => {
    const totals = await withProgress((options) => exportArchive(store, file, options));
    console.log(`Exported ${describe(totals)} to ${file}`);
    if ((await lockedServices(store)).length === 0) return;
    const key = `DRAGOMAN_SECRET_KEY, or else ${secretKeyFile(flags.data)}`;
    console.log(`The key to the services' secrets is not in the archive. Keep it too: it is the server's ${key}.`);
  });
}

async function importFrom(file: string, flags: StoreFlags): Promise<void> {
  const [{ importArchive }, { openStore }] = await Promise.all([
    import('../../store/archive/import.ts'),
    import('../../store/open.ts'),
  ]);
  const store = await openStore({ ...flags, server: false });
  try {
    const totals = await withProgress((options) => importArchive(store, file, options));
    console.log(`Imported ${describe(totals)} from ${file}\n${SIGN_IN_NOTE}`);
    await reportLockedServices(store, flags.data);
  } finally {
    await store.close();
  }
}

/** Names the imported services whose secrets cannot be decrypted with the secret key at hand. */
async function reportLockedServices(store: Store, data: string): Promise<void> {
  const [{ lockedServices, readSecretKey, secretKeyFile }, { Vault }] = await Promise.all([
    import('../../app/secret-key.ts'),
    import('../../services/descriptors/vault.ts'),
  ]);
  const key = secretSetting('SECRET_KEY') ?? (await readSecretKey(data));
  const locked = await lockedServices(store, key ? new Vault(key) : undefined);
  if (locked.length === 0) return;
  console.log(
    `The secrets of ${locked.join(', ')} need the secret key of the server they come from. Set DRAGOMAN_SECRET_KEY ` +
      `to it, or copy its secret.key to ${secretKeyFile(data)}, or enter the secrets again.`,
  );
}

/** Runs an export or import with one progress bar for each of its phases. */
async function withProgress(work: (options: ArchiveOptions) => Promise<ArchiveTotals>): Promise<ArchiveTotals> {
  let shown: { phase: string; progress: Progress } | undefined;
  const onProgress: ArchiveOptions['onProgress'] = ({ phase, records, blobs, total }) => {
    if (shown?.phase !== phase) {
      shown?.progress.finish();
      shown = { phase, progress: startProgress(PHASES[phase]) };
    }
    shown.progress.update(records + blobs, total && total.records + total.blobs);
  };
  return work({ onProgress }).finally(() => shown?.progress.finish());
}

function describe({ records, blobs }: ArchiveTotals): string {
  return `${records} records and ${blobs} attached ${blobs === 1 ? 'file' : 'files'}`;
}
