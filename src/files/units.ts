import { formatPath, own, type Path } from '../base/json.ts';
import { compilePaths } from '../base/path-patterns.ts';
import { detectFormat } from '../shared/detect-format.ts';
import type { FormatName } from '../translate/formats/format.ts';
import { isMessage } from '../translate/formats/icu/syntax.ts';
import { isMachineValue } from '../translate/formats/machine-value.ts';
import type { Message, Scalar } from './formats/format.ts';
import type { Source } from './sources.ts';

/** A message with all that the config says about it. */
export interface Unit extends Message {
  format?: FormatName;
  /** It goes to the target as it is, and never to a provider. */
  isCopied: boolean;
  override?: Scalar;
}

/** Ruby's symbols and `strftime` patterns, which Rails keeps among its messages. */
const CODE = /^:\w+$|^(?:%[-_^0]?[a-z]|\P{L})*$/iu;
const ICU_ARGUMENT = /(?<![{%$])\{\s*\w+\s*[,}]/;

/** `overrides` go by a message's name. */
export function unitsOf(
  messages: readonly Message[],
  { entry, kind }: Source,
  overrides: ReadonlyMap<string, Scalar>,
): Unit[] {
  const isExcluded = compilePaths(entry.excludePaths ?? []);
  const { context = {} } = entry;
  const isIcuFile =
    kind.type !== 'page' && messages.some(({ source }) => typeof source === 'string' && detectFormat(source) === 'icu');
  return messages.map((message) => {
    const { source, name } = message;
    const names = message.paths.flatMap(namesOf);
    const stated = typeof context === 'string' ? context : names.map((it) => own(context, it)).find(Boolean);
    return {
      ...message,
      context: [stated, message.context].filter(Boolean).join('\n') || undefined,
      format: kind.format ?? (isIcuFile && isIcu(source) ? 'icu' : undefined),
      isCopied: !isText(source, kind.type === 'page' ? undefined : name) || names.some(isExcluded),
      override: overrides.get(name),
    };
  });
}

/** A path and those above it, nearest first, each with slashes and with dots. */
function namesOf(path: Path): string[] {
  return path.flatMap((_, up) => {
    const steps = path.slice(0, path.length - up);
    return [formatPath(steps), steps.join('.')];
  });
}

function isText(source: Scalar, name: string | undefined): boolean {
  if (typeof source !== 'string' || !/\p{L}/u.test(source)) return false;
  if (name === undefined) return true;
  return !isMachineValue(source) && !CODE.test(source) && !(source === name && looksLikeKey(name));
}

/** Such as `nav.home`, as opposed to a text that is its own key. */
export function looksLikeKey(text: string): boolean {
  return /^[\w-]{2,}(?:[.:][\w-]{2,})+$/.test(text);
}

/** Among ICU messages, `{name}` alone makes one too: an apostrophe before it has to be escaped. */
function isIcu(source: Scalar): boolean {
  return typeof source === 'string' && ICU_ARGUMENT.test(source) && isMessage(source);
}
