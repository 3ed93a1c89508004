/** Invitations: single-use codes with which users set their own password. A user's record holds their newest one. */
import { digest, randomSecret } from './passwords.ts';
import type { UserRecord } from './records.ts';

const LIFETIME_MS = 7 * 24 * 3600 * 1000;

/** A new code, and the user with it in place of any earlier one. `isFirst` says that they have no password yet. */
export function withInvitation(
  user: UserRecord,
  isFirst: boolean,
): { user: UserRecord; code: string; expiresAt: number } {
  const [code, expiresAt] = [randomSecret(), Date.now() + LIFETIME_MS];
  const invitation = { digest: digest(code), salt: user.password.salt, expiresAt, isFirst };
  return { user: { ...user, invitation }, code, expiresAt };
}

/** Any change of the password ends an invitation, as it ends sessions. */
function unusedInvitation({ invitation, password }: UserRecord): UserRecord['invitation'] {
  return invitation?.salt === password.salt ? invitation : undefined;
}

export function isInvitedWith(user: UserRecord, code: string): boolean {
  const invitation = unusedInvitation(user);
  return invitation?.digest === digest(code) && invitation.expiresAt > Date.now();
}

/** For a user who has never had a password: when their invitation expires, or did. */
export function invitedUntil(user: UserRecord): number | undefined {
  const invitation = unusedInvitation(user);
  return invitation?.isFirst ? invitation.expiresAt : undefined;
}
