import { compilePaths } from '../base/path-patterns.ts';
import { detectFormat } from '../shared/detect-format.ts';
import { formatPath, own, type Path } from '../shared/json.ts';
import { isMessage } from '../translate/formats/icu/syntax.ts';
import { whyCopied } from '../translate/formats/prose/copy-reason.ts';
import { isDirection } from '../translate/formats/prose/settings.ts';
import type { Message, Scalar } from './formats/format.ts';
import type { SourceMatch } from './sources.ts';

/** A message with the config applied: its context, format, exclusion and override. */
export interface TranslationUnit extends Message {
  /** Whether the value is copied untranslated, because it is excluded or is not prose. */
  isCopied: boolean;
  override?: Scalar;
}

/** Ruby's symbols and `strftime` patterns, which Rails keeps among its messages. */
const CODE = /^:\w+$|^(?:%[-_^0]?[a-z]|\P{L})*$/iu;
const ICU_ARGUMENT = /(?<![{%$])\{\s*\w+\s*[,}]/;

/** Applies a config entry to a file's messages. `overrides` is keyed by message name. */
export function unitsOf(
  messages: readonly Message[],
  { entry, kind }: SourceMatch,
  overrides: ReadonlyMap<string, Scalar>,
): TranslationUnit[] {
  const isExcluded = compilePaths(entry.excludePaths ?? []);
  const { context = {} } = entry;
  const isIcuFile =
    kind.type !== 'page' && messages.some(({ source }) => typeof source === 'string' && detectFormat(source) === 'icu');
  return messages.map((message) => {
    const { source, name } = message;
    const names = message.paths.flatMap(namesOf);
    const stated = typeof context === 'string' ? context : names.map((it) => own(context, it)).find(Boolean);
    const isTextDirection = isDirection(String(message.paths[0]?.at(-1)), source);
    const isCopied = !isTextDirection && !isText(source, kind.type === 'page' ? undefined : name, message.paths[0]);
    return {
      ...message,
      context: [stated, message.context].filter(Boolean).join('\n') || undefined,
      format: isTextDirection
        ? 'direction'
        : (kind.format ?? message.format ?? (isIcuFile && isIcu(source) ? 'icu' : undefined)),
      isCopied: message.isData || isCopied || names.some(isExcluded),
      override: [message.fixed, overrides.get(name), overrides.get(message.paths[0]?.join('.') ?? name)].find(
        (it) => it !== undefined,
      ),
    };
  });
}

/** The names that match a path in the config: itself and its ancestors, nearest first, with slashes and with dots. */
function namesOf(path: Path): string[] {
  return path.flatMap((_, up) => {
    const steps = path.slice(0, path.length - up);
    return [formatPath(steps), steps.join('.')];
  });
}

/** Whether a value is prose to translate. `name` is undefined for a page. */
function isText(source: Scalar, name: string | undefined, path: Path = []): boolean {
  if (typeof source !== 'string' || !/\p{L}/u.test(source)) return false;
  if (name === undefined) return true;
  if (CODE.test(source) || (source === name && looksLikeKey(name))) return false;
  return !whyCopied(source, path, { kind: 'message' });
}

/** Whether a text looks like an identifier (`nav.home`) rather than a sentence used as its own key. */
export function looksLikeKey(text: string): boolean {
  return /^[\w-]{2,}(?:[.:][\w-]{2,})+$/.test(text);
}

/** In a file with ICU messages, even a plain `{name}` is treated as ICU, so that apostrophes near it get escaped. */
function isIcu(source: Scalar): boolean {
  return typeof source === 'string' && ICU_ARGUMENT.test(source) && isMessage(source);
}
