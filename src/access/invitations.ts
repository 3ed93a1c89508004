/** Invitations: single-use codes with which users set their own password. A user's record holds their newest one. */
import { digest, randomSecret } from './passwords.ts';
import type { UserRecord } from './records.ts';

const LIFETIME_MS = 7 * 24 * 3600 * 1000;

/** Makes a code, and a copy of the user in which it replaces any earlier one. `isFirst`: they have no password yet. */
export function withInvitation(
  user: UserRecord,
  isFirst: boolean,
): { user: UserRecord; code: string; expiresAt: number } {
  const [code, expiresAt] = [randomSecret(), Date.now() + LIFETIME_MS];
  const invitation = { digest: digest(code), salt: user.password.salt, expiresAt, isFirst };
  return { user: { ...user, invitation }, code, expiresAt };
}

/** The invitation, unless the password has changed since it was issued. Accepting it is such a change. */
function unusedInvitation({ invitation, password }: UserRecord): UserRecord['invitation'] {
  return invitation?.salt === password.salt ? invitation : undefined;
}

export function isInvitedWith(user: UserRecord, code: string): boolean {
  const invitation = unusedInvitation(user);
  return invitation?.digest === digest(code) && invitation.expiresAt > Date.now();
}

/** When the invitation of a user who has never had a password expires, which may be in the past. Else undefined. */
export function invitedUntil(user: UserRecord): number | undefined {
  const invitation = unusedInvitation(user);
  return invitation?.isFirst ? invitation.expiresAt : undefined;
}
