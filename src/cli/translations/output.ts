/** Content and file names reach the terminal in messages, and must not steer it. */
export function plain(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ');
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

/** Something that was not done. The command goes on, and ends with status 1. */
export function complain(message: string): void {
  console.error(plain(message));
  process.exitCode = 1;
}
