/** The types of the delivery API's rows, computed from the content types that `dragoman types` writes. */

/** A node about whose properties nothing is known. */
export type Untyped = { _type: string; [property: string]: unknown };

/** A file of a row. `fileUrl` makes its address. */
export type Attachment = { contentType: string; length: number; filename?: string; url: string };

/** The keys that say which node a row is. They come whatever `fields` asks for. */
type Identity = { _doc: string; _locale?: string };

type RowKeys = Identity & {
  _path?: string;
  /** The paths of its published locales, by locale. */
  _alternates: Record<string, string>;
  _attachments: Record<string, Attachment | undefined>;
  _created: string;
  _modified: string;
  _published?: string;
};

declare const target: unique symbol;

/** A reference that is not expanded, which has what a link needs. */
export interface Reference<Target = Untyped> extends Identity {
  _type: string;
  _path?: string;
  title?: string;
  /** Tells the compiler what expanding gives. No reply has it. */
  readonly [target]?: { type: Target };
}

type IsReference<Value> = typeof target extends keyof Value ? true : false;
type TargetOf<Value> = Value extends Reference<infer Target> ? Target : never;

type Head<Path> = Path extends `${infer First}.${string}` ? First : Path;
type Below<Path, Key> = Path extends `${Key & string}.${infer Rest}` ? Rest : never;

type ExpandProperties<Holder, Paths extends string> = {
  [Key in keyof Holder]: Key extends Head<Paths> ? ExpandValue<Holder[Key], Below<Paths, Key>> : Holder[Key];
};

type ExpandValue<Value, Paths extends string> = Value extends readonly (infer Item)[]
  ? ExpandValue<Item, Paths>[]
  : IsReference<Value> extends true
    ? Row<TargetOf<Value>, Paths> & Omit<Value, keyof Reference>
    : Value extends object
      ? ExpandProperties<Value, Paths>
      : Value;

/** A node as the delivery API gives it, with the references at the paths in `Expand` replaced by their rows. */
export type Row<Type = Untyped, Expand extends string = never> = Type extends unknown
  ? RowKeys & ExpandProperties<Type, Expand>
  : never;

/** What `fields` leaves of a row. Expanded properties stay. */
export type Selected<Full, Field extends string, Expand extends string> = [Field] extends [never]
  ? Full
  : Full extends unknown
    ? Pick<Full, (keyof Identity | '_type' | Field | Head<Expand>) & keyof Full>
    : never;

/** The names that `fields` takes. */
export type FieldOf<Type> = Type extends unknown ? (keyof Type | keyof RowKeys) & string : never;

/** Leaves `n:node` out of a union of types, as it has every property and would hide any typo. */
export type Declared<Type, Others = Exclude<Type, { _type: 'n:node' }>> = [Others] extends [never] ? Type : Others;

/** Includes `true` if the path leads from some member of `Value` to a reference. */
type Leads<Value, Path extends string> = unknown extends Value
  ? true
  : Value extends readonly (infer Item)[]
    ? Leads<Item, Path>
    : IsReference<Value> extends true
      ? Path extends ''
        ? true
        : Leads<Declared<TargetOf<Value>>, Path>
      : Head<Path> extends keyof Value
        ? Leads<Value[Head<Path>], Path extends `${string}.${infer Rest}` ? Rest : ''>
        : false;

type ReferenceKeys<Type> = Type extends unknown
  ? { [Key in keyof Type & string]: true extends Leads<Type[Key], ''> ? Key : never }[keyof Type & string]
  : never;

/**
 * The path itself if it leads to a reference, and otherwise the type's own references, which an editor then suggests.
 * Paths are checked and not listed, as a model with cycles has too many to list.
 */
export type ExpandPath<Type, Path extends string> =
  true extends Leads<Declared<Type>, Path> ? Path : ReferenceKeys<Declared<Type>>;
