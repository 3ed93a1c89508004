import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { hasCode, signIn } from '../api/client.ts';
import icon from '../icon.svg';
import { redirect } from '../lib/route.ts';
import { useAction } from '../lib/use-action.ts';
import { Button } from '../ui/button.tsx';
import { SaveError } from '../ui/notice.tsx';

/** Where an invitation's link leads: its user sets a password, and is signed in. */
export function AcceptInvitation({ name, code }: { name: string; code: string }): VNode {
  const action = useAction();
  useEffect(() => {
    document.title = 'Choose a password · Dragoman';
  }, []);

  function submit(event: Event): void {
    event.preventDefault();
    const fields = new FormData(event.currentTarget as HTMLFormElement);
    const password = String(fields.get('password'));
    void action.run(async () => {
      if (password !== fields.get('again')) throw new Error('The two passwords are not the same.');
      await signIn({ grant_type: 'invitation', username: name, code, password }).catch((error: Error) => {
        throw hasCode(error, 'unauthorized')
          ? new Error('This link has been used or has expired. Ask an admin for a new one.')
          : error;
      });
      redirect('#/content');
    });
  }

  return (
    <main class="gate">
      <form class="card stack" onSubmit={submit}>
        <img src={icon} alt="" width={40} height={40} />
        <h1>Choose a password</h1>
        <SaveError error={action.error} />
        <label class="field">
          <span class="label">User name</span>
          <input name="username" autocomplete="username" value={name} readOnly />
        </label>
        <label class="field">
          <span class="label">Password</span>
          <input
            name="password"
            type="password"
            autocomplete="new-password"
            placeholder="At least 8 characters"
            required
          />
        </label>
        <label class="field">
          <span class="label">Password again</span>
          <input name="again" type="password" autocomplete="new-password" required />
        </label>
        <Button type="submit" kind="primary" busy={action.isBusy}>
          Save and sign in
        </Button>
      </form>
      <p class="muted">
        Already chose one? <a href="#/sign-in">Sign in</a>
      </p>
    </main>
  );
}
