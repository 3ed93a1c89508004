import { once } from 'node:events';
import { resolve } from 'node:path';
import { Command } from 'commander';
import { type DragomanOptions, SERVER_ROLES } from '../app/options.ts';
import { DEFAULT_LIMITS, LIMIT_UNITS, type Limits, limitFlag } from '../base/limits.ts';
import { DEFAULT_ADDRESS } from '../http/address.ts';
import { commaList, flag, isSwitchedOn, type StoreFlags, secretSetting, wholeNumber, withStoreFlags } from './flags.ts';

type ServeFlags = StoreFlags &
  typeof DEFAULT_ADDRESS &
  Pick<DragomanOptions, 'features' | 'role' | 'corsOrigins' | 'trustProxy' | 'retentionDays'> & { logLevel: string };

/** One option for each configurable limit, paired with the name of that limit. */
const LIMIT_FLAGS = (Object.keys(DEFAULT_LIMITS) as (keyof Limits)[]).map((name) => {
  const option = flag(`${limitFlag(name)} <number>`, `most ${LIMIT_UNITS[name]}`);
  return [name, option.argParser(wholeNumber(1)).default(DEFAULT_LIMITS[name])] as const;
});

export function serveCommand(): Command {
  const command = new Command('serve')
    .description('run the server')
    .addOption(
      flag('--port <number>', 'the port to listen on').argParser(wholeNumber(0, 65_535)).default(DEFAULT_ADDRESS.port),
    )
    .addOption(flag('--host <address>', 'the address to listen on').default(DEFAULT_ADDRESS.host));
  withStoreFlags(command)
    .addOption(flag('--features <folder>', 'load your own features, one subfolder each'))
    .addOption(flag('--sample', 'put sample content into a new store, and print a sign-in link'))
    .addOption(flag('--sign-in-link', 'print a link that signs the admin in to the console, once'))
    .addOption(flag('--role <role>', 'answer requests, run jobs, or both').choices(SERVER_ROLES).default('all'))
    .addOption(flag('--cors-origins <origins>', 'let pages of these origins call the API').argParser(commaList))
    .addOption(
      flag('--trust-proxy <proxies>', 'how many reverse proxies stand in front, or their addresses').argParser(
        readProxies,
      ),
    )
    .addOption(
      flag('--retention-days <days>', 'prune versions, trash, runs and files older than this').argParser(
        wholeNumber(1),
      ),
    )
    .addOption(flag('--new-secret-key', "replace a database's lost secret key with this server's"))
    .addOption(flag('--log-level <level>', 'what to log').choices(['debug', 'info', 'warn', 'error']).default('info'));
  for (const [, option] of LIMIT_FLAGS) command.addOption(option);
  return command.action(serve);
}

/** Parses `--trust-proxy`: a number of hops, or a list of addresses. */
function readProxies(text: string): number | string[] {
  return /^\d+$/.test(text) ? Number(text) : commaList(text);
}

async function serve(flags: ServeFlags, command: Command): Promise<void> {
  const { data, postgres, mongodb, features, role, corsOrigins, trustProxy, host, port, logLevel } = flags;
  const stopped = Promise.race([once(process, 'SIGTERM'), once(process, 'SIGINT')]);
  const [{ createDragoman }, { greeting }, { pino }] = await Promise.all([
    import('../app.ts'),
    import('./greeting.ts'),
    import('pino'),
  ]);
  // Ignore failed log writes (a full disk, a closed pipe), which would otherwise crash the server.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
  const log = pino({ level: logLevel }, process.stderr);
  const sample = isSwitchedOn(command, 'sample');
  const dragoman = await createDragoman({
    ...{ data, postgres, mongodb, features, role, corsOrigins, trustProxy, sample, log },
    retentionDays: flags.retentionDays,
    adminToken: secretSetting('ADMIN_TOKEN'),
    secretKey: secretSetting('SECRET_KEY'),
    newSecretKey: isSwitchedOn(command, 'newSecretKey'),
    limits: Object.fromEntries(
      LIMIT_FLAGS.map(([name, option]) => [name, command.getOptionValue(option.attributeName())]),
    ),
  });
  try {
    const url = await dragoman.listen({ host, port });
    const withLink = sample || isSwitchedOn(command, 'signInLink');
    if (role === 'worker') console.log(`Dragoman is running jobs, with /health and /metrics at ${url}`);
    else console.log(await greeting(dragoman, { url, data: resolve(data), withLink }));
    const [signal] = await stopped;
    log.info({ signal }, 'Stopping');
  } finally {
    await dragoman.close();
  }
  // An SDK call that cannot be aborted would keep the process alive.
  process.exit();
}
