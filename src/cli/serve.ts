import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { Command } from 'commander';
import type { Dragoman } from '../app/dragoman.ts';
import { DEFAULT_LIMITS, LIMIT_UNITS, type Limits, limitFlag } from '../base/limits.ts';
import { DEFAULT_ADDRESS } from '../http/address.ts';
import { flag, isSwitchedOn, type StoreFlags, wholeNumber, withStoreFlags } from './flags.ts';

type ServeFlags = StoreFlags & { port: number; host: string; features?: string; logLevel: string };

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
    .addOption(flag('--sample', 'put sample content into a new store'))
    .addOption(flag('--log-level <level>', 'what to log').choices(['debug', 'info', 'warn', 'error']).default('info'));
  for (const [, option] of LIMIT_FLAGS) command.addOption(option);
  return command.action(serve);
}

async function serve({ data, mongodb, features, host, port, logLevel }: ServeFlags, command: Command): Promise<void> {
  const stopped = Promise.race([once(process, 'SIGTERM'), once(process, 'SIGINT')]);
  const [{ createDragoman }, { pino }] = await Promise.all([import('../app.ts'), import('pino')]);
  const dragoman = await createDragoman({
    data,
    mongodb,
    features,
    sample: isSwitchedOn(command, 'sample'),
    adminToken: process.env.DRAGOMAN_ADMIN_TOKEN || undefined,
    secretKey: process.env.DRAGOMAN_SECRET_KEY || undefined,
    limits: Object.fromEntries(
      LIMIT_FLAGS.map(([name, option]) => [name, command.getOptionValue(option.attributeName())]),
    ),
    log: pino({ level: logLevel }, process.stderr),
  });
  try {
    console.log(await greeting(dragoman, await dragoman.listen({ host, port }), resolve(data)));
    await stopped;
  } finally {
    await dragoman.close();
  }
  // An SDK call that cannot be aborted would keep the process alive.
  process.exit();
}

async function greeting(dragoman: Dragoman, url: string, data: string): Promise<string> {
  const [{ credentialFiles }, { SAMPLE_ARTICLE }] = await Promise.all([
    import('../access/first-start.ts'),
    import('../app/sample.ts'),
  ]);
  const files = credentialFiles(data);
  const lines = [`Dragoman is serving at ${url}`];
  if (existsSync(files.driver)) lines.push(`Admin user and password: ${files.driver}`);
  if (!existsSync(files.token)) return lines.join('\n');
  const hasSample = await dragoman.nodes.read(SAMPLE_ARTICLE).then(Boolean, () => false);
  const path = hasSample
    ? `/repositories/default/branches/master/nodes/${SAMPLE_ARTICLE}?locale=es`
    : '/projects/default';
  const curl = `curl -H "Authorization: Bearer $(cat ${quote(files.token)})" ${quote(url + path)}`;
  return [...lines, `Admin token: ${files.token}`, '', `  ${curl}`, ''].join('\n');
}

function quote(word: string): string {
  return `'${word.replaceAll("'", "'\\''")}'`;
}
