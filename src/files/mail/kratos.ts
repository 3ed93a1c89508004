import { DragomanError } from '../../base/errors.ts';
import type { TemplateEngine } from './engine.ts';

const ACTION = /\{\{(?:"(?:[^"\\\n]|\\.)*"|`[^`]*`|[^"`])*?\}\}/g;
const DEFINITION = /\{\{-?\s*(?:define|block)\s/;

/** Go templates for Ory Kratos: one file for each mail, which chooses among its languages. */
export const kratos: TemplateEngine = {
  plainText: /^(.+?)(?:\.plaintext)?\.(?:gotmpl|txt)$/i,
  code: ACTION,
  comment: /\{\{\/\*[\s\S]*?\*\/\}\}/g,

  positionsIn(template) {
    const actions = [...template.matchAll(ACTION)];
    return (offset) =>
      actions.some(({ 0: action, index }) => index < offset && offset < index + action.length) ? 'code' : 'top';
  },

  // Even a single brace could join one of the template's.
  escapeText: ({ value }, { isHtml }) => value.replaceAll('{', isHtml ? '&#123;' : '{{"{"}}'),

  join: (pieces) =>
    pieces
      .filter(({ value }) => value !== '')
      .map(({ value }, at, all) => (all[at + 1]?.value.startsWith('{{') ? value.replace(/\{$/, '{{"{"}}') : value))
      .join(''),

  files({ path, name, isHtml }, mails, { kratosLanguageVariable = '.Identity.traits.lang' }) {
    // Another `.gotmpl`, such as `email.subject.gotmpl`, keeps its name.
    const suffix = isHtml || /(?<!\.plaintext)\.gotmpl$/i.test(path) ? '.gotmpl' : '.plaintext.gotmpl';
    const [first, ...others] = mails;
    if (!first?.language) return new Map([[name + suffix, first?.text ?? '']]);
    if (DEFINITION.test(first.text))
      throw new DragomanError('invalid', `${path}: Go cannot nest its "define" or "block" in that of a language`);
    // White space between the definitions would be printed.
    const definitions = mails.map(({ language, text }) => `{{define "${language}"}}${text}{{end}}`).join('');
    const call = (language?: string): string => `{{ template "${language}" . }}`;
    const branches = others.map(
      ({ language }, at) =>
        `{{- ${at ? 'else if' : 'if'} eq ${kratosLanguageVariable} "${language}" -}}\n${call(language)}\n`,
    );
    const choice = others.length
      ? `${branches.join('')}{{- else -}}\n${call(first.language)}\n{{- end -}}`
      : `{{- template "${first.language}" . -}}`;
    return new Map([[name + suffix, `${definitions}\n\n${choice}\n`]]);
  },
};
