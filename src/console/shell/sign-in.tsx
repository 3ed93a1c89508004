import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { grant, hasCode, signIn } from '../api/client.ts';
import icon from '../icon.svg';
import { redirect, route } from '../lib/route.ts';
import { useAction } from '../lib/use-action.ts';
import { Button } from '../ui/button.tsx';
import { ErrorNotice } from '../ui/notice.tsx';

async function redeem(code: string): Promise<void> {
  try {
    await signIn({ grant_type: 'one_time_code', code });
  } catch (error) {
    if (!hasCode(error, 'unauthorized')) throw error;
    if (!grant.value) throw new Error('This link has been used or has expired. Sign in with your password.');
  }
  redirect('#/content');
}

export function SignIn({ code }: { code: string | undefined }): VNode {
  const action = useAction();
  useEffect(() => {
    document.title = 'Sign in · Dragoman';
    if (code) void action.run(() => redeem(code));
  }, [code]);

  function submit(event: Event): void {
    event.preventDefault();
    const fields = Object.fromEntries(new FormData(event.currentTarget as HTMLFormElement)) as Record<string, string>;
    void action.run(async () => {
      await signIn({ grant_type: 'password', ...fields });
      if (route.value.steps[0] === 'sign-in') redirect('#/content');
    });
  }

  return (
    <main class="gate">
      <form class="card stack" onSubmit={submit}>
        <img src={icon} alt="" width={40} height={40} />
        <h1>Sign in to Dragoman</h1>
        <ErrorNotice error={action.error} />
        <label class="field">
          <span class="label">User name</span>
          <input name="username" autocomplete="username" autocapitalize="none" required />
        </label>
        <label class="field">
          <span class="label">Password</span>
          <input name="password" type="password" autocomplete="current-password" required />
        </label>
        <Button type="submit" kind="primary" busy={action.isBusy}>
          Sign in
        </Button>
      </form>
      <p class="muted">First time here? Open the sign-in link that the server printed when it started.</p>
    </main>
  );
}
