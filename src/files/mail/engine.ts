import type { MailConfig } from './config.ts';

/** A part of a finished template: the author's own `template` text, or the `text` of a translation. */
export type MailPiece = { from: 'template' | 'text'; value: string; isInTag?: boolean };

/** Where a `((t …))` call stands among the engine's syntax. */
export type CallPosition = 'top' | 'block' | 'line' | 'code';

/** One mail in one language. `language` is undefined where there are no translations. */
export type LocalizedMail = { language?: string; text: string };

/** What differs between the template engines that mails are written for. */
export interface TemplateEngine {
  /** Matches the file name of a plain-text template. Group 1 is the mail's name. */
  plainText: RegExp;
  /** Matches code that MJML must not read, as it may have quotes and angle brackets anywhere. */
  code?: RegExp;
  /** Matches the engine's own comments. */
  comment: RegExp;
  /** Escapes what MJML itself has written. */
  escapeCompiled?(html: string): string;
  /** Returns the position of an offset in a template. */
  positionsIn(template: string): (offset: number) => CallPosition;
  /** Escapes a translation's text so that the engine prints it. In HTML, the text is already escaped for that. */
  escapeText(text: MailPiece, place: { isHtml: boolean; position: CallPosition }): string;
  /** Joins the pieces so that no text continues the code beside it. */
  join(pieces: readonly MailPiece[]): string;
  /** The output files of one mail, by name. The first of `mails` is in the default language. */
  files(
    mail: { path: string; name: string; isHtml: boolean },
    mails: LocalizedMail[],
    config: MailConfig,
  ): Map<string, string>;
}
