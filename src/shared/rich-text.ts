import { contentful } from './dialects/contentful.ts';
import type { Dialect } from './dialects/dialect.ts';
import { draftJs } from './dialects/draft-js.ts';
import { editorJs } from './dialects/editor-js.ts';
import { lexical } from './dialects/lexical.ts';
import { mobiledoc } from './dialects/mobiledoc.ts';
import { portableText } from './dialects/portable-text.ts';
import { prismic } from './dialects/prismic.ts';
import { prosemirror } from './dialects/prosemirror.ts';
import { quill } from './dialects/quill.ts';
import { slate } from './dialects/slate.ts';
import { unist } from './dialects/unist.ts';
import type { JsonValue } from './json.ts';

/** The known dialects of rich-text JSON. The first that recognizes a value reads it. */
export const DIALECTS: readonly Dialect[] = [
  lexical,
  portableText,
  prismic,
  slate,
  prosemirror,
  contentful,
  unist,
  quill,
  draftJs,
  editorJs,
  mobiledoc,
];

/** The dialect of a rich-text document, judged by its top levels; `undefined` for any other value. */
export function dialectOf(value: JsonValue | undefined): Dialect | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  return DIALECTS.find((dialect) => dialect.recognizes(value));
}

/** Whether a value is the document of a known rich-text editor, such as Lexical, ProseMirror, Contentful or Quill. */
export function isRichText(value: JsonValue | undefined): boolean {
  return dialectOf(value) !== undefined;
}
