import { KeyRound, LogOut } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { JsonObject } from '../../shared/json.ts';
import type { Grant } from '../../shared/replies/access.ts';
import { api, setGrant } from '../api/client.ts';
import { useWorkspace } from '../api/workspace.ts';
import { FormDialog } from '../form/form-dialog.tsx';
import { Observable, useObservable } from '../lib/observable.ts';
import { readStored, writeStored } from '../lib/storage.ts';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Select } from '../ui/inputs.tsx';
import { toast } from '../ui/toast.tsx';

const PASSWORDS = {
  required: ['currentPassword', 'password'],
  properties: {
    currentPassword: { type: 'string', writeOnly: true },
    password: { type: 'string', title: 'New password', writeOnly: true },
  },
};

const theme = new Observable(readStored<string>('theme') ?? '');
theme.subscribe((scheme) => {
  document.documentElement.style.colorScheme = scheme;
  writeStored('theme', scheme || undefined);
});

async function signOut(): Promise<void> {
  // If the server cannot be reached, the browser still forgets its tokens.
  await api.post('/auth/expire').catch(() => undefined);
  setGrant(undefined);
}

async function changePassword(passwords: JsonObject): Promise<void> {
  setGrant(await api.post<Grant>('/auth/password', passwords));
  toast('Password changed');
}

export function Account({ onClose }: { onClose(): void }): VNode {
  const { user } = useWorkspace();
  const scheme = useObservable(theme);
  const [isChangingPassword, setChangingPassword] = useState(false);
  if (isChangingPassword)
    return (
      <FormDialog
        title="Change your password"
        verb="Change password"
        schema={PASSWORDS}
        onSave={changePassword}
        onClose={onClose}
      />
    );
  const buttons = (
    <>
      <Button icon={KeyRound} onClick={() => setChangingPassword(true)}>
        Change password
      </Button>
      <Button icon={LogOut} onClick={signOut}>
        Sign out
      </Button>
    </>
  );
  return (
    <Dialog title={`Signed in as ${user.name}`} buttons={buttons} onClose={onClose}>
      <div class="row spread">
        <span class="label">Appearance</span>
        <Select
          label="Appearance"
          value={scheme}
          none="Same as the system"
          options={[
            ['light', 'Light'],
            ['dark', 'Dark'],
          ]}
          onChange={(next) => theme.set(next)}
        />
      </div>
      <a href="assets/licenses.txt" target="_blank" rel="noopener">
        Open-source licences
      </a>
    </Dialog>
  );
}
