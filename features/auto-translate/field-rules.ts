import { canonicalJson, formatPath, isObject, type JsonValue, type Path, type SchemaView } from 'dragoman-cms/feature';
import { type Field, isMachineValue, isRichText } from 'dragoman-cms/translation';
import { type EditorDocument, editorDocument } from './editor-documents.ts';

const TEXT_FORMATS = ['text', 'html', 'markdown', 'mdx', 'icu'];

/** JSON Schema formats whose strings are not prose. */
const MACHINE_FORMATS = new Set(
  `date time date-time iso-time iso-date-time duration uri uri-reference uri-template iri iri-reference url email
  idn-email hostname idn-hostname ipv4 ipv6 regex uuid json-pointer relative-json-pointer byte binary password color
  locale slug`.split(/\s+/),
);

const CHILD_KEYWORDS = ['properties', 'patternProperties', 'additionalProperties', 'items'];

/** A value to translate. It is a `Field` without the languages, which all the texts of one translation share. */
export type SourceText = Pick<Field, 'value' | 'format' | 'context' | 'maxLength' | 'keptPaths'>;

type PathFilters = {
  isExcluded(path: string): boolean;
  isIncluded(path: string): boolean;
  /** True when `isExcluded` is always false, which saves walking through rich text in search of excluded paths. */
  excludesNothing?: boolean;
};

/** What a value's rules pass down to its children. `document` is the editor document that the value is inside. */
type InheritedRules = {
  path: Path;
  isCopied: boolean;
  isIncluded: boolean;
  context?: string;
  document?: EditorDocument;
};

/** Whether a value is an object or array whose children are separate fields. A rich-text document is a single field. */
export function isContainer(value: JsonValue | undefined): value is Extract<JsonValue, object> {
  return typeof value === 'object' && value !== null && !isRichText(value);
}

/**
 * Decides whether one value of a master is translated or copied as it is, from its schema, the configured paths and the
 * value itself. Start at the root with `TranslationPlan.rulesFor`, and descend with `child`.
 */
export class FieldRules {
  readonly path: Path;
  readonly #value: JsonValue;
  readonly #schema: SchemaView;
  readonly #filters: PathFilters;
  readonly #own: InheritedRules;

  constructor(
    value: JsonValue,
    schema: SchemaView,
    filters: PathFilters,
    inherited: InheritedRules = { path: [], isCopied: false, isIncluded: false },
  ) {
    this.path = inherited.path;
    this.#value = value;
    this.#schema = schema;
    this.#filters = filters;
    const path = formatPath(this.path);
    const [context = inherited.context] = schema.keyword('translationContext').filter((it) => typeof it === 'string');
    this.#own = {
      path: this.path,
      context,
      document: inherited.document ?? editorDocument(value, this.path),
      isCopied: inherited.isCopied || (path !== '' && (filters.isExcluded(path) || isFixed(value, schema))),
      isIncluded: inherited.isIncluded || filters.isIncluded(path),
    };
  }

  child(step: string | number, value: JsonValue): FieldRules {
    return new FieldRules(value, this.#schema.child(step, value), this.#filters, {
      ...this.#own,
      path: [...this.path, step],
    });
  }

  /** This value as a text to translate. Undefined when it is copied, or is a container. */
  text(): SourceText | undefined {
    const value = this.#value;
    const { isCopied, isIncluded, context, document } = this.#own;
    if (isCopied) return undefined;
    if (typeof value !== 'string') return isRichText(value) ? this.#richText() : undefined;
    if (!isIncluded) return undefined;
    const formats = this.#schema.keyword('format').map(String);
    const format = formats.find((name) => TEXT_FORMATS.includes(name)) as SourceText['format'];
    const isIdKey = /^(id$|_)/.test(String(this.path.at(-1))) && !format;
    // The key hints at what the value is. Sanity keeps a slug in `slug/current`, so `current` is passed over.
    const key = format ? undefined : this.path.findLast((step) => typeof step === 'string' && step !== 'current');
    const isMachine =
      isIdKey ||
      document?.isText(this.path) === false ||
      formats.some((name) => MACHINE_FORMATS.has(name)) ||
      isMachineValue(value, key?.toString());
    if (!/\p{L}/u.test(value) || (isMachine && !this.#schema.keyword('translatable').includes(true))) return undefined;
    const lengths = this.#schema.keyword('maxLength').map(Number);
    return { value, format, context, maxLength: lengths.length > 0 ? Math.min(...lengths) : undefined };
  }

  /** Every text at or beneath this value, with its path from here. */
  texts(): { path: Path; text: SourceText }[] {
    const value = this.#value;
    if (!isContainer(value)) return [this.text()].flatMap((text) => (text ? [{ path: [], text }] : []));
    return this.#children().flatMap((child) =>
      child.texts().map(({ path, text }) => ({ path: [...child.path.slice(-1), ...path], text })),
    );
  }

  #children(): FieldRules[] {
    const value = this.#value;
    const entries = Array.isArray(value) ? [...value.entries()] : isObject(value) ? Object.entries(value) : [];
    return entries.map(([step, child]) => this.child(step, child ?? null));
  }

  #richText(): SourceText | undefined {
    const keptPaths = this.#keptPaths().map((path) => path.slice(this.path.length));
    if (keptPaths[0]?.length === 0) return undefined;
    const text: SourceText = { value: this.#value, format: 'rich-text', context: this.#own.context };
    return keptPaths.length > 0 ? { ...text, keptPaths } : text;
  }

  /** The outermost paths, at or beneath this value, that hold nothing to translate. */
  #keptPaths(): Path[] {
    const { isCopied, isIncluded } = this.#own;
    if (isCopied) return [this.path];
    const isDescribed = CHILD_KEYWORDS.some((name) => this.#schema.keyword(name).length > 0);
    if (isIncluded && this.#filters.excludesNothing && !isDescribed) return [];
    const children = this.#children();
    const kept = children.flatMap((child) => child.#keptPaths());
    const isAllKept = !isIncluded && children.every((child, at) => kept[at] === child.path);
    return isAllKept ? [this.path] : kept;
  }
}

/** Whether a value must be copied: an `enum` or `const` choice, a reference to a node, or `translatable: false`. */
function isFixed(value: JsonValue, schema: SchemaView): boolean {
  const isRelator =
    schema.keyword('_relator').length > 0 || (isObject(value) && String(value.ref).startsWith('node://'));
  const choices = [...schema.keyword('enum').flat(), ...schema.keyword('const')];
  const isChoice = choices.length > 0 && choices.map(canonicalJson).includes(canonicalJson(value));
  return isRelator || isChoice || schema.keyword('translatable').includes(false);
}
