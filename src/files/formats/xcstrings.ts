import { isDeepStrictEqual } from 'node:util';
import { DragomanError } from '../../base/errors.ts';
import { canonicalLocale, isLocale, writtenLanguage } from '../../base/locale.ts';
import { isObject, type JsonObject, type JsonValue, type Path } from '../../shared/json.ts';
import { errorAt, type TextFile } from '../text-file.ts';
import { APPLE_PLACEHOLDERS } from './apple-strings.ts';
import { verbatim } from './entries.ts';
import type { FilePair, LocaleDocument, Message, Scalar } from './format.ts';
import { json, readJsonValue } from './json.ts';
import { CATEGORIES, countIn, targetForms } from './plural-forms.ts';
import { keyOf } from './reshape.ts';
import { isLeaf, type Member, memberAt, membersOf, print, printTree, stringAt, type TreeNode } from './tree.ts';

/**
 * One string in one language, or a part of that. It has a text in `stringUnit`, or `variations` by plural or device
 * that are localizations in turn, and may have `substitutions`, which are too.
 */
type Localization = JsonObject;
type CatalogString = { name: string; comment?: string; source: Localization; target?: Localization };
/** Returns the `stringUnit` for a message, given the one that the target has. */
type UnitWriter = (message: Message, old: JsonValue | undefined) => JsonValue | undefined;

/** A string with no source text is translated from its key, unless the key matches this: `%@`, or `settings.title`. */
const NO_TEXT = /^(?:%[\d$.]*\w*|\P{L})*$|^[\w-]{2,}(?:[._][\w-]{2,})+$/u;

/** Opens one locale of an Xcode String Catalog, which holds all of them. */
export function openStringCatalog(pair: FilePair): LocaleDocument {
  const strings = stringsOf(pair.source, pair);
  const existing = textsOf(strings);
  const messages: Message[] = [];
  for (const string of strings) localize(string, pair, (message) => void messages.push(message));

  function write(values: ReadonlyMap<string, Scalar>, latest = pair.source): string {
    const current = stringsOf(latest, pair);
    if (!isDeepStrictEqual(current, strings))
      throw new DragomanError('conflict', 'The file was changed during the run; run again');
    const tree = json.parse(latest);
    const members = new Map(membersOf(memberAt(tree.root, 'strings')?.node).map((member) => [member.key, member]));
    const style = {
      colon: /"\s*:\s*/.exec(latest.text)?.[0].slice(1) ?? ' : ',
      unit: /\n([ \t]+)/.exec(latest.text)?.[1] ?? '  ',
    };
    for (const string of strings) {
      const localization = localize(string, pair, ({ key }, old) => {
        const value = values.get(key);
        if (value === existing.get(key)) return old;
        return value === undefined ? undefined : { state: 'translated', value };
      });
      const member = members.get(string.name);
      if (!member || sameJson(localization, string.target)) continue;
      const old = memberAt(member.node, 'localizations')?.node;
      const locale = membersOf(old).find(({ key }) => isSameLocale(key, pair.to))?.key ?? pair.to;
      const text =
        localization && JSON.stringify(localization, null, style.unit).replace(/^(\s*"\w+"): /gm, `$1${style.colon}`);
      const node = text === undefined ? undefined : verbatim(text.replaceAll('\n', `\n${style.unit.repeat(4)}`));
      member.node = withMember(member.node, 'localizations', withMember(old, String(locale), node, 4, style), 3, style);
    }
    return printTree(tree);
  }

  return { messages, existing, placeholders: APPLE_PLACEHOLDERS, write };
}

/** The strings to translate. Those that are marked not to be, or that the code no longer has, are left alone. */
function stringsOf(file: TextFile, { from, to }: FilePair): CatalogString[] {
  const { root } = json.parse(file);
  const language = stringAt(root, 'sourceLanguage');
  const strings = memberAt(root, 'strings')?.node;
  if (!language || !strings)
    throw errorAt(file, 0, 'not a String Catalog: "sourceLanguage" and "strings" were expected');
  if (writtenLanguage(language) !== writtenLanguage(from))
    throw errorAt(
      file,
      file.text.indexOf('"sourceLanguage"'),
      `the source language is "${language}", and the config's is "${from}"`,
    );
  return membersOf(strings).flatMap(({ key, node }) => {
    const [name, string] = [String(key), objectAt(readJsonValue({ ...file, text: print(node) }) as JsonValue)];
    const localizations = Object.entries(objectAt(string.localizations));
    const [source, target] = [language, to].map(
      (locale) => localizations.find(([it]) => isSameLocale(it, locale))?.[1],
    );
    const isLeftAlone =
      string.shouldTranslate === false ||
      string.extractionState === 'stale' ||
      'stringSet' in objectAt(source ?? target);
    if (isLeftAlone || isSameLocale(language, to) || (!source && NO_TEXT.test(name))) return [];
    const comment = typeof string.comment === 'string' ? string.comment : undefined;
    return {
      name,
      comment,
      source: objectAt(source ?? { stringUnit: { value: name } }),
      target: isObject(target) ? target : undefined,
    };
  });
}

/** Builds a string's localization in the target language. It has the source's shape, unless a person gave it another. */
function localize(string: CatalogString, pair: FilePair, writeUnit: UnitWriter): Localization | undefined {
  const { name, comment: context } = string;
  const visit = (
    source: Localization,
    target: Localization,
    path: Path,
    plural?: Partial<Message>,
  ): Localization | undefined => {
    const hasOwnShape =
      shapeOf(target) !== shapeOf(source) && [...unitsOf(target, path)].some(([key]) => !pair.isGenerated(key));
    const shape = hasOwnShape ? target : source;
    const { stringUnit, variations, substitutions, ...rest } = { ...shape };
    const result: Localization = {};
    if (stringUnit) {
      const message = {
        key: keyOf(path),
        name: path.join('.'),
        paths: [path],
        source: mainText(source),
        context,
        ...plural,
      };
      setIfAny(result, 'stringUnit', writeUnit(message, target.stringUnit));
    }
    const parts: JsonObject = {};
    for (const [key, part] of Object.entries(objectAt(substitutions))) {
      const [own, other] = [objectAt(source.substitutions)[key], objectAt(target.substitutions)[key]];
      // A substitution that only the target has is a person's, and has no source to follow.
      setIfAny(parts, key, own ? visit(objectAt(own), objectAt(other), [...path, `@${key}`]) : part);
    }
    setIfAny(result, 'substitutions', parts);
    const kinds: JsonObject = {};
    for (const kind of Object.keys(objectAt(variations))) {
      const [own, others] = [source, target].map((it) => objectAt(objectAt(it.variations)[kind])) as [
        JsonObject,
        JsonObject,
      ];
      const cases: JsonObject = {};
      const add = (key: string, from: string, form?: Partial<Message>): void =>
        setIfAny(
          cases,
          key,
          visit(
            objectAt(own[from] ?? own.other ?? { stringUnit: { value: mainText(source) } }),
            objectAt(others[key]),
            [...path, key],
            form,
          ),
        );
      if (kind === 'plural') {
        const texts = new Map([
          ['other', mainText(source)],
          ...Object.entries(own).map(([key, it]) => [key, mainText(objectAt(it))] as const),
        ]);
        const extra = CATEGORIES.filter((key) => key in others || (key === 'zero' && key in own));
        for (const { category, sourceCategory, count } of targetForms(texts, { ...pair, findCount: countIn, extra }))
          add(category, sourceCategory, { form: category, count });
      } else {
        const isKept = (key: string): boolean => key in own || !pair.isGenerated(keyOf([...path, key]));
        for (const key of Object.keys({ ...own, ...others }).filter(isKept)) add(key, key, plural);
      }
      setIfAny(kinds, kind, sorted(cases));
    }
    setIfAny(result, 'variations', kinds);
    return Object.keys(result).length > 0 ? sorted({ ...rest, ...result }) : undefined;
  };
  return visit(string.source, string.target ?? {}, [name]);
}

/** The translations that the catalog has. */
function textsOf(strings: readonly CatalogString[]): Map<string, Scalar> {
  return new Map(strings.flatMap(({ name, source, target = {} }) => [...unitsOf(target, [name], source)]));
}

/** The texts of a localization by key. Given the `source`, substitutions that it lacks are passed over. */
function* unitsOf(localization: Localization, path: Path, source?: Localization): Generator<[string, string]> {
  const { state, value } = objectAt(localization.stringUnit);
  // Xcode fills a unit that is `new` with the source text.
  if (typeof value === 'string' && state !== 'new') yield [keyOf(path), value];
  for (const [key, part] of Object.entries(objectAt(localization.substitutions)))
    if (!source || key in objectAt(source.substitutions)) yield* unitsOf(objectAt(part), [...path, `@${key}`]);
  for (const cases of Object.values(objectAt(localization.variations)))
    for (const [key, part] of Object.entries(objectAt(cases))) yield* unitsOf(objectAt(part), [...path, key]);
}

function shapeOf({ variations, substitutions }: Localization): string {
  return [variations, substitutions].map((it) => Object.keys(objectAt(it)).sort()).join(';');
}

/** The text of a localization, or that of its `other` variation. */
function mainText({ stringUnit, variations }: Localization): string {
  const [cases] = Object.values(objectAt(variations));
  const other = objectAt(cases).other;
  return stringUnit || !other ? String(objectAt(stringUnit).value ?? '') : mainText(objectAt(other));
}

/** Sets or removes a member of an object that is `depth` levels deep. A new one goes where Xcode would sort it. */
function withMember(
  object: TreeNode | undefined,
  key: string,
  node: TreeNode | undefined,
  depth: number,
  { colon, unit }: { colon: string; unit: string },
): TreeNode {
  const members = membersOf(object).flatMap((it) => (it.key === key ? (node ? { ...it, node } : []) : it));
  if (node && !memberAt(object, key)) {
    const added: Member = {
      key,
      lead: `\n${unit.repeat(depth)}`,
      label: JSON.stringify(key) + colon,
      node,
      beforeComma: '',
      trail: '',
    };
    const next = members.findIndex((it) => String(it.key) > key);
    members.splice(next < 0 ? members.length : next, 0, added);
  }
  if (object && !isLeaf(object) && object.members.length > 0) return { ...object, members };
  const tail = `\n${unit.repeat(depth - 1)}}`;
  return { isList: false, isFlow: true, startsInLine: false, trailingComma: false, head: '{', members, tail };
}

function setIfAny(object: JsonObject, key: string, value: JsonValue | undefined): void {
  if (Object.keys(objectAt(value)).length > 0) object[key] = value as JsonValue;
}

function sorted(object: JsonObject): JsonObject {
  return Object.fromEntries(Object.entries(object).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** The JSON parser makes objects without a prototype. Cloning gives both sides the same one. */
function sameJson(a: JsonValue | undefined, b: JsonValue | undefined): boolean {
  return isDeepStrictEqual(structuredClone(a), structuredClone(b));
}

function objectAt(value: JsonValue | undefined): JsonObject {
  return isObject(value) ? value : {};
}

function isSameLocale(text: unknown, locale: string): boolean {
  return text === locale || (isLocale(text) && isLocale(locale) && canonicalLocale(text) === canonicalLocale(locale));
}
