import {
  type Field,
  fingerprint,
  formatPath,
  isMachineValue,
  isObject,
  isRichText,
  type JsonObject,
  type JsonValue,
  type Path,
  type SchemaView,
  valueAt,
} from 'dragoman-cms/feature';

const TEXT_FORMATS = ['text', 'html', 'markdown', 'mdx', 'icu'];

const MACHINE_FORMATS = new Set(
  `date time date-time iso-time iso-date-time duration uri uri-reference uri-template iri iri-reference url email
  idn-email hostname idn-hostname ipv4 ipv6 regex uuid json-pointer relative-json-pointer byte binary password color
  locale slug`.split(/\s+/),
);

const CHILD_KEYWORDS = ['properties', 'patternProperties', 'additionalProperties', 'items'];

/** A value to translate, less the languages, which are the same for all of a node's. */
export type Text = Pick<Field, 'value' | 'format' | 'context' | 'maxLength' | 'keptPaths'>;

export type PathFilters = {
  isExcluded(path: string): boolean;
  isIncluded(path: string): boolean;
  /** Spares the search for excluded paths inside rich text. */
  excludesNothing?: boolean;
};

type Inherited = { path: Path; isCopied: boolean; isIncluded: boolean; context?: string; document?: EditorDocument };

/** Tells the text of a document from its structure, by a string's path from the master. */
type EditorDocument = { isText(path: Path): boolean };

/** Whether an object or array is taken apart into fields. A rich-text document is one field. */
export function isContainer(value: JsonValue | undefined): value is Extract<JsonValue, object> {
  return typeof value === 'object' && value !== null && !isRichText(value);
}

/** Decides, for one value of a master and all beneath it, what is translated and what is copied. */
export class FieldRules {
  readonly path: Path;
  readonly #value: JsonValue;
  readonly #schema: SchemaView;
  readonly #filters: PathFilters;
  readonly #own: Inherited;

  constructor(
    value: JsonValue,
    schema: SchemaView,
    filters: PathFilters,
    inherited: Inherited = { path: [], isCopied: false, isIncluded: false },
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

  /** Undefined when the value is copied, or is a container. */
  text(): Text | undefined {
    const value = this.#value;
    const { isCopied, isIncluded, context, document } = this.#own;
    if (isCopied) return undefined;
    if (typeof value !== 'string') return isRichText(value) ? this.#richText() : undefined;
    if (!isIncluded) return undefined;
    const formats = this.#schema.keyword('format').map(String);
    const format = formats.find((name) => TEXT_FORMATS.includes(name)) as Text['format'];
    const isIdKey = /^(id$|_)/.test(String(this.path.at(-1))) && !format;
    // Sanity keeps a slug in `slug/current`.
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
  texts(): { path: Path; text: Text }[] {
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

  #richText(): Text | undefined {
    const keptPaths = this.#keptPaths().map((path) => path.slice(this.path.length));
    if (keptPaths[0]?.length === 0) return undefined;
    const text: Text = { value: this.#value, format: 'rich-text', context: this.#own.context };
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

/** An enum's or const's value, a relator, or a value that the schema says is not for translation. */
function isFixed(value: JsonValue, schema: SchemaView): boolean {
  const isRelator =
    schema.keyword('_relator').length > 0 || (isObject(value) && String(value.ref).startsWith('node://'));
  const choices = [...schema.keyword('enum').flat(), ...schema.keyword('const')];
  const isChoice = choices.length > 0 && choices.map(fingerprint).includes(fingerprint(value));
  return isRelator || isChoice || schema.keyword('translatable').includes(false);
}

/** An editor whose documents are taken apart like any JSON. `path` leads from the document to a string. */
type Editor = { wrote(value: JsonValue): boolean; isText(document: JsonValue, path: Path): boolean };

const DESCRIPTION = /^(?:alt|caption|title)$/;
const EDITOR_JS_SETTING =
  /^(?:type|style|align|alignment|service|source|embed|link|lang|language|mode|variant|size|extension|counterType|icon|anchor|target)$|color$/i;

const EDITORS: Record<string, Editor> = {
  contentful: {
    wrote: (value) => isObject(value) && value.nodeType === 'document' && Array.isArray(value.content),
    isText: (document, path) => path.at(-1) === 'value' && !hasCodeMark(beside(document, path, 'marks')),
  },
  // The list of `blocks`, which is often stored without the object around it.
  editorJs: {
    wrote: (value) =>
      isListOf(
        value,
        (block) => hasOnly(block, ['id', 'type', 'data', 'tunes']) && isName(block.type) && isObject(block.data),
      ),
    isText: (document, path) => {
      const key = String(path.at(-1));
      const isSetting = EDITOR_JS_SETTING.test(key) && isName(valueAt(document, path));
      return path[1] === 'data' && !isSetting && key !== 'code' && key !== 'html';
    },
  },
  quill: {
    wrote: (value) =>
      isListOf(
        isObject(value) ? value.ops : value,
        (op) => op.insert !== undefined && hasOnly(op, ['insert', 'attributes']),
      ),
    isText: (document, path) =>
      path.at(-1) === 'insert' ? !isQuillCode(document, path) : DESCRIPTION.test(String(path.at(-1))),
  },
  draftJs: {
    wrote: (value) => isObject(value) && Array.isArray(value.blocks) && value.entityMap !== undefined,
    isText: (document, path) =>
      path.at(-1) === 'text' ? beside(document, path, 'type') !== 'code-block' : DESCRIPTION.test(String(path.at(-1))),
  },
  // Syntax trees such as mdast, and the Structured Text of DatoCMS.
  unist: {
    wrote: (value) =>
      isObject(value) &&
      (value.schema === 'dast' ||
        (value.type === 'root' &&
          Array.isArray(value.children) &&
          value.children.some((node) => isObject(node) && (node.type === 'paragraph' || node.type === 'heading')))),
    isText: (document, path) =>
      path.at(-1) === 'value' || path.at(-1) === 'text'
        ? /^(?:text|span)$/.test(String(beside(document, path, 'type'))) &&
          !hasCodeMark(beside(document, path, 'marks'))
        : DESCRIPTION.test(String(path.at(-1))),
  },
};

function editorDocument(value: JsonValue, { length }: Path): EditorDocument | undefined {
  if (typeof value !== 'object' || length === 0) return undefined;
  const editor = Object.values(EDITORS).find(({ wrote }) => wrote(value));
  return editor && { isText: (path) => editor.isText(value, path.slice(length)) };
}

function isListOf(value: JsonValue | undefined, fits: (item: JsonObject) => boolean): boolean {
  return Array.isArray(value) && value.length > 0 && value.every((item) => isObject(item) && fits(item));
}

function hasOnly(object: JsonObject, keys: string[]): boolean {
  return Object.keys(object).every((key) => keys.includes(key));
}

function isName(value: JsonValue | undefined): boolean {
  return typeof value === 'string' && !value.includes(' ');
}

/** A value of the node that holds the string at `path`. */
function beside(document: JsonValue, path: Path, ...steps: Path): JsonValue | undefined {
  return valueAt(document, [...path.slice(0, -1), ...steps]);
}

function hasCodeMark(marks: JsonValue | undefined): boolean {
  return Array.isArray(marks) && marks.some((mark) => (isObject(mark) ? mark.type : mark) === 'code');
}

/** Quill marks a line of code on the line break after it. An insert of several lines starts with prose. */
function isQuillCode(document: JsonValue, path: Path): boolean {
  const next = valueAt(document, [...path.slice(0, -2), Number(path.at(-2)) + 1, 'attributes', 'code-block']);
  const isOneLine = !String(valueAt(document, path)).includes('\n');
  return Boolean(beside(document, path, 'attributes', 'code') || (next && isOneLine));
}
