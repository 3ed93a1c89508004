import { createInterface } from 'node:readline';
import { buffer } from 'node:stream/consumers';
import { DragomanError } from '../../base/errors.ts';
import { decodeText } from '../../base/text.ts';

/** Prompts twice, without echo, on a terminal. Otherwise reads the first line of standard input. */
export async function readPassword(): Promise<string> {
  if (!process.stdin.isTTY) {
    const [line] = decodeText(await buffer(process.stdin), 'The password').split(/[\r\n]/, 1);
    if (line) return line;
    throw new DragomanError('invalid', 'Give the password on standard input, or use --generate');
  }
  const terminal = createInterface({ input: process.stdin, terminal: true, historySize: 0 });
  const lines = terminal[Symbol.asyncIterator]();
  const ask = async (prompt: string): Promise<string> => {
    process.stderr.write(prompt);
    const { done, value } = await lines.next();
    process.stderr.write('\n');
    if (done) throw new DragomanError('invalid', 'No password was given');
    return value;
  };
  try {
    const password = await ask('Password: ');
    if (password === (await ask('Again: '))) return password;
    throw new DragomanError('invalid', 'The passwords differ');
  } finally {
    terminal.close();
  }
}
