import { Command } from 'commander';
import type { ApiTokens } from '../../access/api-tokens.ts';
import { type StoreFlags, withStoreFlags } from '../flags.ts';
import { formatTable } from '../table.ts';
import { ALL_ROWS, describeRights, type RightsFlags, withRightsFlags } from './rights.ts';
import { withStore } from './with-store.ts';

export function tokenCommand(): Command {
  const token = new Command('token').description('manage API tokens');
  withStoreFlags(token.command('list')).description('list the tokens').action(list);
  withRightsFlags(token.command('create <name>'), { needsRole: true })
    .description('create a token and print it, this once')
    .action(create);
  withStoreFlags(token.command('revoke <id>')).description('revoke a token by the id that "list" shows').action(revoke);
  return token;
}

async function list(flags: StoreFlags): Promise<void> {
  const { rows } = await withTokens(flags, (tokens) => tokens.list(ALL_ROWS));
  const lines = rows.map((it) => [it._doc, it.name, describeRights(it), new Date(it.createdAt).toISOString()]);
  console.log(formatTable(['ID', 'NAME', 'ROLE', 'CREATED'], lines));
}

/** Prints only the token on standard output, so that a script can capture it. */
async function create(name: string, flags: RightsFlags): Promise<void> {
  const { role, locales, projects } = flags;
  const created = await withTokens(flags, (tokens) => tokens.create({ name, role, locales, projects }));
  console.error(`Created the token ${created._doc} as ${describeRights(created)}. It cannot be shown again.`);
  console.log(created.token);
}

async function revoke(id: string, flags: StoreFlags): Promise<void> {
  await withTokens(flags, (tokens) => tokens.revoke(id));
  console.error(`Revoked ${id}`);
}

function withTokens<T>(flags: StoreFlags, work: (tokens: ApiTokens) => Promise<T>): Promise<T> {
  return withStore(flags, async (store) => work(new (await import('../../access/api-tokens.ts')).ApiTokens(store)));
}
