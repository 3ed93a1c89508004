import { mkdir } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { DragomanError } from '../../base/errors.ts';
import { intlLocale } from '../../runtime/locale.ts';
import { fileError, ProjectFolder } from '../project-folder.ts';
import type { TextFile } from '../text-file.ts';
import { type Call, Masks } from './calls.ts';
import type { MailConfig } from './config.ts';
import { listFiles, readText } from './disk.ts';
import type { CallPosition, LocalizedMail, MailPiece, TemplateEngine } from './engine.ts';
import { kratos } from './kratos.ts';
import { type Medium, mediumAt, renderMarkup } from './markup.ts';
import { messageFor } from './message.ts';
import { compileMjml } from './mjml.ts';
import { razor } from './razor.ts';
import { type Catalog, readCatalogs } from './translations.ts';

const ENGINES: Record<MailConfig['outputMode'], TemplateEngine> = { kratos, razor };

/** A template. `name` is its file's, without the extensions. */
type Mail = TextFile & { name: string; isHtml: boolean };

/** `written` has the paths whose content changed. */
type MailReport = { written: string[]; unchanged: string[]; warnings: string[] };

/** Compiles every template in every language. If any has a fault, throws one error that lists them all, and writes nothing. */
export function buildMails(root: string, config: MailConfig): Promise<MailReport> {
  return new MailBuild(root, config).run();
}

class MailBuild {
  readonly #root: string;
  readonly #config: MailConfig;
  readonly #engine: TemplateEngine;
  /** These are sets, because a file that several mails include would otherwise be reported once for each. */
  readonly #faults = new Set<string>();
  readonly #warnings = new Set<string>();
  #catalogs: Catalog[] = [];

  constructor(root: string, config: MailConfig) {
    this.#root = root;
    this.#config = config;
    this.#engine = ENGINES[config.outputMode];
  }

  async run(): Promise<MailReport> {
    this.#catalogs = await readCatalogs(this.#root, this.#config);
    const mails = await this.#findMails();
    const outputs = new Map<string, { text: string; source: string }>();
    for (const mail of mails) {
      for (const [name, text] of this.#engine.files(mail, await this.#translate(mail), this.#config)) {
        const other = outputs.get(name)?.source;
        if (other) this.#faults.add(`${mail.path}: ${name} would also be made of ${other}`);
        outputs.set(name, { text, source: mail.path });
      }
    }
    if (this.#faults.size > 0) throw new DragomanError('invalid', [...this.#faults].join('\n'));
    return this.#write(outputs);
  }

  async #findMails(): Promise<Mail[]> {
    const { mailsPath, plaintextMailsPath = mailsPath, outputPath } = this.#config;
    const project = new ProjectFolder(this.#root);
    const output = await project.identify(outputPath);
    if (output && output === (await project.identify(plaintextMailsPath)))
      throw new DragomanError('invalid', `outputPath must not be ${plaintextMailsPath}, where templates are read from`);
    const mails: Mail[] = [];
    for (const [folder, pattern, isHtml] of [
      [mailsPath, /^(.+)\.mjml$/i, true],
      [plaintextMailsPath, this.#engine.plainText, false],
    ] as const) {
      for (const path of await listFiles(this.#root, folder)) {
        const name = pattern.exec(basename(path))?.[1];
        const file = name && (await readText(this.#root, path));
        if (!file) continue;
        if (!isHtml || /<mjml\b/.test(file.text)) mails.push({ ...file, name, isHtml });
        else this.#warnings.add(`${path}: it has no <mjml>, so it is only used where it is included`);
      }
    }
    if (mails.length === 0) throw new DragomanError('not-found', `There are no templates in ${mailsPath}`);
    return mails;
  }

  /** MJML runs once for a mail, and the translations go into its result. */
  async #translate(mail: Mail): Promise<LocalizedMail[]> {
    const { isHtml } = mail;
    const engine = this.#engine;
    const masks = new Masks(engine, this.#faults);
    const masked = isHtml ? await compileMjml(this.#root, mail, masks, this.#warnings) : masks.hide(mail, false);
    const { template, calls } = masks.reveal((isHtml && engine.escapeCompiled?.(masked)) || masked);
    if (this.#catalogs.length === 0) {
      for (const { key, location } of calls)
        this.#faults.add(`${location}: "${key}" needs a translationsPath in the config`);
      return [{ text: template }];
    }
    const positionAt = engine.positionsIn(template);
    return this.#catalogs.map((catalog) => {
      const pieces = calls.flatMap((call, at): MailPiece[] => [
        { from: 'template', value: template.slice(calls[at - 1]?.end ?? 0, call.start) },
        ...this.#render(call, catalog, isHtml ? mediumAt(template, call.start) : 'plain', positionAt(call.start)),
      ]);
      const text = engine.join([...pieces, { from: 'template', value: template.slice(calls.at(-1)?.end ?? 0) }]);
      // MJML says that the language is undetermined, unless the template names one.
      const tag = intlLocale(catalog.language) ?? 'und';
      return { language: catalog.language, text: isHtml ? text.replaceAll(' lang="und"', ` lang="${tag}"`) : text };
    });
  }

  #render(call: Call, catalog: Catalog, medium: Medium, position: CallPosition): MailPiece[] {
    const fail = (fault: string): MailPiece[] => {
      this.#faults.add(`${call.location}: ${fault}`);
      return [];
    };
    if (position === 'code') return fail(`"${call.key}" stands inside template code, which its text would become`);
    const original = messageFor(call, this.#catalogs[0] as Catalog, true);
    if ('fault' in original) return fail(original.fault);
    const message = messageFor(call, catalog, false);
    if ('fault' in message) return fail(message.fault);
    const { pieces, refused } = renderMarkup(message, original, medium);
    if (refused.length > 0 && medium !== 'plain')
      this.#warnings.add(
        `${call.location}: ${refused.join(', ')} in "${call.key}" of ${catalog.path} is shown as text`,
      );
    const place = { isHtml: medium !== 'plain', position };
    return pieces.map((piece) =>
      piece.from === 'text' ? { ...piece, value: this.#engine.escapeText(piece, place) } : piece,
    );
  }

  async #write(outputs: ReadonlyMap<string, { text: string }>): Promise<MailReport> {
    const { outputPath } = this.#config;
    const folder = new ProjectFolder(resolve(this.#root, outputPath));
    await mkdir(folder.root, { recursive: true }).catch((error) => {
      throw fileError('create', outputPath, error);
    });
    const report: MailReport = { written: [], unchanged: [], warnings: [...this.#warnings] };
    for (const [name, { text }] of outputs) {
      const isSame = (await folder.read(name).catch(() => undefined))?.text === text;
      if (!isSame) await folder.write(name, text);
      report[isSame ? 'unchanged' : 'written'].push(join(outputPath, name));
    }
    return report;
  }
}
