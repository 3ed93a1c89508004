import { Command } from 'commander';
import type { Users } from '../../access/users.ts';
import { DragomanError } from '../../base/errors.ts';
import { DEFAULT_URL } from '../../http/address.ts';
import type { User } from '../../shared/replies/access.ts';
import { type StoreFlags, withStoreFlags } from '../flags.ts';
import { formatTable } from '../table.ts';
import { readPassword } from './password.ts';
import { ALL_ROWS, describeRights, type RightsFlags, withRightsFlags } from './rights.ts';
import { withStore } from './with-store.ts';

type PasswordFlags = { generate?: boolean };

const GENERATE = ['--generate', 'make a password and print it, instead of reading one from standard input'] as const;

export function userCommand(): Command {
  const user = new Command('user').description('manage the people who can sign in');
  withStoreFlags(user.command('list')).description('list the users').action(list);
  withRightsFlags(user.command('add <name>'), { needsRole: true })
    .description('add a user')
    .option(...GENERATE)
    .action(add);
  withRightsFlags(user.command('set <name>'), { needsRole: false })
    .description("change a user's role, locales or projects")
    .action(set);
  withStoreFlags(user.command('password <name>'))
    .description("set a user's password, and end their sessions")
    .option(...GENERATE)
    .action(setPassword);
  withStoreFlags(user.command('remove <name>')).description('remove a user').action(remove);
  withStoreFlags(user.command('reset-admin'))
    .description('make the user admin anew, and write gitana.json and admin.token into the data folder')
    .action(reset);
  return user;
}

async function list(flags: StoreFlags): Promise<void> {
  const { rows } = await withUsers(flags, (users) => users.list(ALL_ROWS));
  const lines = rows.map((user) => [user.name, describeRights(user)]);
  console.log(formatTable(['NAME', 'ROLE'], lines));
}

async function add(name: string, flags: RightsFlags & PasswordFlags): Promise<void> {
  const { role, locales, projects } = flags;
  const user = await withUsers(flags, (users) =>
    withPassword(flags, (password) => users.create({ name, role, locales, projects, password })),
  );
  console.error(`Added ${user.name} as ${describeRights(user)}`);
}

async function set(name: string, flags: RightsFlags): Promise<void> {
  const { role, locales, projects } = flags;
  if (!role && !locales && !projects) throw new DragomanError('invalid', 'Give --role, --locales or --projects');
  const user = await withUsers(flags, (users) => users.update(name, { role, locales, projects }));
  console.error(`${user.name} is now ${describeRights(user)}`);
}

async function setPassword(name: string, flags: StoreFlags & PasswordFlags): Promise<void> {
  const user = await withUsers(flags, async (users) => {
    await users.read(name);
    return withPassword(flags, (password) => users.update(name, { password }));
  });
  console.error(`Changed the password of ${user.name}, and ended their sessions`);
}

async function remove(name: string, flags: StoreFlags): Promise<void> {
  await withUsers(flags, (users) => users.delete(name));
  console.error(`Removed ${name}`);
}

async function reset(flags: StoreFlags): Promise<void> {
  const { credentialFiles } = await import('../../access/credential-files.ts');
  const { resetAdmin } = await import('../../access/first-start.ts');
  await withStore(flags, (store) => resetAdmin(store, flags.data, DEFAULT_URL));
  const files = credentialFiles(flags.data);
  console.log(`Admin user and password: ${files.driver}\nAdmin token: ${files.token}`);
}

/**
 * Generates or reads a password and passes it to `save`. A generated one is printed alone on standard output, so that
 * a script can capture it.
 */
async function withPassword({ generate }: PasswordFlags, save: (password: string) => Promise<User>): Promise<User> {
  const password = generate ? (await import('../../access/passwords.ts')).randomSecret() : await readPassword();
  const user = await save(password);
  if (generate) console.log(password);
  return user;
}

function withUsers<T>(flags: StoreFlags, work: (users: Users) => Promise<T>): Promise<T> {
  return withStore(flags, async (store) => work(new (await import('../../access/users.ts')).Users(store)));
}
