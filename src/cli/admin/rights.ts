import { type Command, Option } from 'commander';
import type { Rights } from '../../access/rights.ts';
import { ROLES } from '../../base/actor.ts';
import type { Page } from '../../store/list.ts';
import { commaList, type StoreFlags, withStoreFlags } from '../flags.ts';

export type RightsFlags = StoreFlags & Partial<Rights>;

export const ALL_ROWS: Page = { skip: 0, limit: 1_000_000 };

/**
 * Adds `--role`, `--locales` and `--projects`. Unlike options made by `flag`, they ignore the environment, because
 * `DRAGOMAN_ROLE` already means the server's role.
 */
export function withRightsFlags(command: Command, { needsRole }: { needsRole: boolean }): Command {
  return withStoreFlags(command)
    .addOption(new Option('--role <role>', 'what they may do').choices(ROLES).makeOptionMandatory(needsRole))
    .option('--locales <locales>', 'confine a translator to these, such as es,pt-BR; "" for all', commaList)
    .option('--projects <ids>', 'confine them to these projects, such as default; "" for all', commaList);
}

export function describeRights({ role, locales, projects }: Rights): string {
  return [role, locales && `(${locales.join(', ')})`, projects && `in ${projects.join(', ')}`]
    .filter(Boolean)
    .join(' ');
}
