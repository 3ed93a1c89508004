/**
 * Keeps translations when an app moves from another library's `<T>` to ours. The two name tags differently, so each key
 * changes, and its translations are copied to the new key with their tags renamed.
 */
import { canonicalLocale } from '../../base/locale.ts';
import type { Config } from '../config.ts';
import { messagesIn } from '../formats/catalog.ts';
import { syntaxOf } from '../formats/index.ts';
import { keyOf } from '../formats/reshape.ts';
import { pathFor } from '../locale-paths.ts';
import { fingerprint, Lock, type LockEntry } from '../lock.ts';
import { isUnedited } from '../rename-tracker.ts';
import type { SourceMatch } from '../sources.ts';
import type { SpellingFinder } from '../spellings.ts';
import type { PlacedMessage } from './keys.ts';
import { withMessages } from './write.ts';

const MARKUP = /<(Var|Num|Currency|DateTime)>.*?<\/\1>|<\/?[\w-]+\/?>|\{\{\w+\}\}|\{\w+\}/gs;

/**
 * Rewrites a translation of `former` with the markup of `current`: `Hola <Var>{name}</Var>` becomes `Hola {0}`. Tags of
 * one name are matched in order. Undefined unless the translation has exactly the markup of `former`.
 */
function withMarkupOf(current: string, former: string, translation: string): string | undefined {
  const [before = [], after = [], own = []] = [former, current, translation].map((text) => [
    ...(text.match(MARKUP) ?? []),
  ]);
  if (before.length !== after.length || own.toSorted().join() !== before.toSorted().join()) return undefined;
  const rewritten = translation.replace(MARKUP, (token) => {
    const at = before.indexOf(token);
    before.splice(at, 1);
    return after.splice(at, 1).join();
  });
  // An apostrophe beside a placeholder would quote it, and a dollar sign would become a part of it.
  return rewritten.replace(/(?<=\$)\{\d+\}/g, '{$&}').replace(/'(?=\{\w+\})|(?<=(?<!\{)\{\w+\})'/g, "''");
}

/** Gives each of the messages, which are new or changed in `source`, the translations of its `formerText`. */
export async function carryOver(
  config: Config,
  source: SourceMatch,
  messages: readonly PlacedMessage[],
  spellingFor: SpellingFinder,
): Promise<void> {
  const moved = messages.filter(
    ({ formerText, isKnown, oldText }) => formerText && (!isKnown || oldText === formerText),
  );
  if (moved.length === 0) return;
  const [lock, syntax] = [await Lock.read(config.folder), syntaxOf(source.kind)];
  for (const configLocale of config.locales) {
    const locale = canonicalLocale(configLocale);
    const file = await config.folder.read(pathFor(source.pattern, await spellingFor(source, configLocale)));
    if (!file?.text.trim()) continue;
    const existing = new Map(
      [...messagesIn(file, locale, syntax)].map(([path, text]) => [path.join('.'), { path, text }]),
    );
    const recorded = new Map(
      lock.content.entries.filter((it) => it.file === source.pattern && it.locale === locale).map((it) => [it.key, it]),
    );
    const entries: LockEntry[] = [];
    const texts = moved.flatMap(({ path, key, text: stated, formerText = '', isKnown }) => {
      const name = path.join('.');
      const old = existing.get(isKnown ? name : formerText);
      if (typeof old?.text !== 'string' || (!isKnown && (stated !== undefined || existing.has(name)))) return [];
      const [current, origin] = [stated ?? key, recorded.get(keyOf(old.path))];
      const text = withMarkupOf(current, formerText, old.text);
      if (text === undefined) return [];
      if (origin?.source === formerText) {
        const author = isUnedited({ text: old.text, origin }) ? origin.author : 'person';
        const made = { source: current, author, textFingerprint: fingerprint(text), sentences: [] };
        entries.push({ ...origin, ...made, key: keyOf(isKnown ? old.path : path) });
      }
      return { path, text };
    });
    if (texts.length === 0) continue;
    await lock.append({ entries });
    await config.folder.write(file.path, withMessages(file, locale, syntax, texts), file.style);
  }
}
