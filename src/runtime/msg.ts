/** Marks a text for `dragoman extract` and returns it unchanged, to be translated later with `t` or `i18n`. */
export function msg(text: string | TemplateStringsArray, _options?: { context?: string }): string {
  return String(text);
}
