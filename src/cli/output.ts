/** Replaces control characters with spaces, so that users' text cannot send escape sequences to the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ');
}

/** `pluralize(1200, 'node')` gives `1,200 nodes`. */
export function pluralize(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

/** Prints an error and sets the exit status to 1, without stopping the command. */
export function reportFailure(message: string): void {
  console.error(printable(message));
  process.exitCode = 1;
}
