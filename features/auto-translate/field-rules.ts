import { canonicalJson, formatPath, isObject, type JsonValue, type Path, type SchemaView } from 'dragoman-cms/feature';
import {
  type CopyReason,
  type Field,
  isDirection,
  isRichText,
  whyCopied,
  whyShapeCopies,
} from 'dragoman-cms/translation';

const TEXT_FORMATS = ['text', 'html', 'markdown', 'mdx', 'icu'];

/** JSON Schema formats whose strings are not prose. */
const MACHINE_FORMATS = new Set(
  `date time date-time iso-time iso-date-time duration uri uri-reference uri-template iri iri-reference url email
  idn-email hostname idn-hostname ipv4 ipv6 regex uuid json-pointer relative-json-pointer byte binary password color
  locale slug`.split(/\s+/),
);

const EXCLUDED: CopyReason = { code: 'excluded', message: 'The path is in "excludePaths", or "when" compares it' };
const NOT_INCLUDED: CopyReason = { code: 'excluded', message: 'The path is not in "includePaths"' };
const CHOICE: CopyReason = { code: 'schema', message: 'The value is one of the choices in its schema' };
const NOT_TEXT: CopyReason = { code: 'not-text', message: 'The value holds no text' };

const SLUG_PATH = /(?:slug|permalink|handle)(?:\/current)?$/i;

const CHILD_KEYWORDS = ['properties', 'patternProperties', 'additionalProperties', 'items'];

/** A value to translate. It is a `Field` without the languages, which all the texts of one translation share. */
export type SourceText = Pick<Field, 'value' | 'format' | 'context' | 'maxLength' | 'keptPaths' | 'textPaths'>;

type PathFilters = {
  isExcluded(path: string): boolean;
  isIncluded(path: string): boolean;
  /** True when `isExcluded` is always false, which saves walking through rich text in search of excluded paths. */
  excludesNothing?: boolean;
  /** Keys that the config names as text, which are therefore never taken for settings. */
  textKeys?: readonly string[];
};

/** What a value's rules pass down to its children. */
type InheritedRules = {
  path: Path;
  /** Why the value is copied with all that is beneath it. */
  copied?: CopyReason;
  /** Set where the schema says `translatable: true`, of the value or of the list that it is a string in. */
  isForced?: boolean;
  isIncluded: boolean;
  context?: string;
};

/** Whether a value is an object or array whose children are separate fields. A rich-text document is a single field. */
export function isContainer(value: JsonValue | undefined): value is Extract<JsonValue, object> {
  return typeof value === 'object' && value !== null && !isRichText(value);
}

/**
 * Decides whether one value of a master is translated or copied as it is, from its schema, the configured paths and the
 * value itself. Start at the root with `TranslationPlan.rulesFor`, and descend with `child`. Its results are kept, as every
 * merge of every locale asks the same, so they must not be changed.
 */
export class FieldRules {
  readonly path: Path;
  readonly #value: JsonValue;
  readonly #schema: SchemaView;
  readonly #filters: PathFilters;
  readonly #own: InheritedRules;
  #childRules: Map<string | number, FieldRules> | undefined;
  #text: { result: SourceText | undefined } | undefined;

  constructor(
    value: JsonValue,
    schema: SchemaView,
    filters: PathFilters,
    inherited: InheritedRules = { path: [], isIncluded: false },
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
      copied: path === '' ? undefined : whyAllCopied(value, schema, inherited.copied, filters.isExcluded(path)),
      isForced: inherited.isForced || schema.keyword('translatable').includes(true),
      isIncluded: inherited.isIncluded || filters.isIncluded(path),
    };
  }

  child(step: string | number, value: JsonValue): FieldRules {
    this.#childRules ??= new Map();
    const known = this.#childRules.get(step);
    const child = known && known.#value === value ? known : this.#newChild(step, value);
    this.#childRules.set(step, child);
    return child;
  }

  #newChild(step: string | number, value: JsonValue): FieldRules {
    const [holder, schema] = [this.#value, this.#schema.child(step, value)];
    const mayHaveShape = isObject(holder) && this.path.length > 0 && !isDeclared(schema);
    return new FieldRules(value, schema, this.#filters, {
      context: this.#own.context,
      isIncluded: this.#own.isIncluded,
      path: [...this.path, step],
      copied: this.#own.copied ?? (mayHaveShape ? whyShapeCopies(holder, String(step)) : undefined),
      isForced: this.#own.isForced && Array.isArray(holder) && typeof value === 'string',
    });
  }

  /** This value as a text to translate. Undefined when it is copied, or is a container. */
  text(): SourceText | undefined {
    this.#text ??= { result: this.#findText() };
    return this.#text.result;
  }

  #findText(): SourceText | undefined {
    const value = this.#value;
    if (typeof value !== 'string') return isRichText(value) ? this.#richText() : undefined;
    if (this.#whyStringCopied(value)) return undefined;
    if (this.#isDirection()) return { value, format: 'direction' };
    const lengths = this.#schema.keyword('maxLength').map(Number);
    const maxLength = lengths.length > 0 ? Math.min(...lengths) : undefined;
    return { value, format: this.#format(), context: this.#own.context, maxLength };
  }

  /** Why this value is copied. Undefined when it is a text, or a container with a text in it. */
  whyCopied(): CopyReason | undefined {
    if (typeof this.#value === 'string') return this.#whyStringCopied(this.#value);
    if (this.texts().length > 0) return undefined;
    return this.#own.copied ?? (this.#own.isIncluded ? NOT_TEXT : NOT_INCLUDED);
  }

  #whyStringCopied(value: string): CopyReason | undefined {
    const { copied, isIncluded, isForced } = this.#own;
    if (isIncluded && this.#isDirection()) return undefined;
    if (copied || !isIncluded) return copied ?? NOT_INCLUDED;
    if (isForced) return /\p{L}/u.test(value) ? undefined : NOT_TEXT;
    const machineFormat = this.#schema.keyword('format').find((name) => MACHINE_FORMATS.has(String(name)));
    if (machineFormat) return { code: 'schema', message: `The schema gives the format "${machineFormat}"` };
    const kind = isDeclared(this.#schema) ? 'declared' : 'content';
    // A format for text outweighs what the key suggests.
    return whyCopied(value, this.#format() ? [] : this.path, { kind, textKeys: this.#filters.textKeys });
  }

  /** Whether the value is a writing direction that is free to follow the target's. */
  #isDirection(): boolean {
    if (!isDirection(String(this.path.at(-1)), this.#value)) return false;
    const choices = this.#schema.keyword('enum').flat();
    return !this.#own.copied || (this.#own.copied === CHOICE && choices.includes('ltr') && choices.includes('rtl'));
  }

  #format(): SourceText['format'] {
    const formats = this.#schema.keyword('format').map(String);
    const named = formats.find((name) => TEXT_FORMATS.includes(name) || name === 'slug') as SourceText['format'];
    // A slug is only translated when its schema asks for that. Sanity keeps it in `slug/current`.
    const isSlug = this.#own.isForced && SLUG_PATH.test(this.path.join('/')) && !/\s/.test(String(this.#value));
    return named ?? (isSlug ? 'slug' : undefined);
  }

  /** Every text at or beneath this value, with its path from here. */
  texts(): { path: Path; text: SourceText }[] {
    const value = this.#value;
    // A node's own properties are separate fields, even if together they look like a document.
    if (this.path.length > 0 && !isContainer(value))
      return [this.text()].flatMap((text) => (text ? [{ path: [], text }] : []));
    return this.#children().flatMap((child) =>
      child.texts().map(({ path, text }) => ({ path: [...child.path.slice(-1), ...path], text })),
    );
  }

  /** These are not kept, since a rich-text document has thousands. */
  #children(): FieldRules[] {
    const value = this.#value;
    const entries = Array.isArray(value) ? [...value.entries()] : isObject(value) ? Object.entries(value) : [];
    return entries.map(([step, child]) => this.#newChild(step, child ?? null));
  }

  #richText(): SourceText | undefined {
    const keptPaths = this.#keptPaths().map((path) => path.slice(this.path.length));
    if (keptPaths[0]?.length === 0) return undefined;
    const text: SourceText = { value: this.#value, format: 'rich-text', context: this.#own.context };
    const textPaths = this.#textPaths().map((path) => path.slice(this.path.length));
    return { ...text, ...(keptPaths.length > 0 && { keptPaths }), ...(textPaths.length > 0 && { textPaths }) };
  }

  /** The strings, at or beneath this value, whose schema says that they are text. */
  #textPaths(): Path[] {
    const { isForced, copied } = this.#own;
    if (typeof this.#value === 'string') return !copied && (isForced || this.#format()) ? [this.path] : [];
    return isForced || this.#describesChildren() ? this.#children().flatMap((child) => child.#textPaths()) : [];
  }

  #describesChildren(): boolean {
    return CHILD_KEYWORDS.some((name) => this.#schema.keyword(name).length > 0);
  }

  /** The outermost paths, at or beneath this value, that hold nothing to translate. */
  #keptPaths(): Path[] {
    const { copied, isIncluded } = this.#own;
    const isDescribed = this.#describesChildren();
    // The reader of rich text judges shapes itself.
    const isCopied = copied !== undefined && copied.code !== 'shape';
    if (isCopied && !isDescribed) return [this.path];
    if (isIncluded && this.#filters.excludesNothing && !isDescribed) return [];
    const children = this.#children();
    const kept = children.flatMap((child) => child.#keptPaths());
    const isAllKept = (isCopied || !isIncluded) && children.every((child, at) => kept[at] === child.path);
    return isAllKept ? [this.path] : kept;
  }
}

/** Whether a schema says what a value is. */
function isDeclared(schema: SchemaView): boolean {
  return ['type', 'format', 'translatable'].some((name) => schema.keyword(name).length > 0);
}

/**
 * Why a value is copied with all that is beneath it. `translatable: true` lifts a reason that is `inherited` from the
 * values around it, unless that is the config's.
 */
function whyAllCopied(
  value: JsonValue,
  schema: SchemaView,
  inherited: CopyReason | undefined,
  isExcluded: boolean,
): CopyReason | undefined {
  if (isExcluded || inherited === EXCLUDED) return EXCLUDED;
  const translatable = schema.keyword('translatable');
  if (translatable.includes(false)) return { code: 'schema', message: 'The schema says "translatable: false"' };
  const choices = [...schema.keyword('enum').flat(), ...schema.keyword('const')];
  if (choices.length > 0 && choices.map(canonicalJson).includes(canonicalJson(value))) return CHOICE;
  if (schema.keyword('_relator').length > 0 || (isObject(value) && String(value.ref).startsWith('node://')))
    return { code: 'reference', message: 'The value is part of a reference to a node' };
  return translatable.includes(true) ? undefined : inherited;
}
