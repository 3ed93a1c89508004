/** Makes the links in a text lead to the reader's locale: `/en/articles/old-mill` becomes `/de/artikel/alte-muehle`. */
import { isObject, type JsonObject, type JsonValue } from 'dragoman-cms/feature';
import { findPaths, normalizePath } from 'dragoman-cms/features/routable';
import { writtenLanguage } from 'dragoman-cms/translation';
import { loadPaths } from './load.ts';
import type { Viewer } from './viewer.ts';

/** The keys under which the dialects of rich text, and link objects, hold a link's target. */
const LINK_KEYS = new Set(['href', 'url', 'uri', 'link']);

/**
 * Code, which is passed over, or the text before a link's path and that path. No alternative can be tried twice over
 * the same stretch of text, which keeps matching linear in time.
 */
const CODE =
  /^[ \t]*(?<fence>```|~~~)[\s\S]*?(?:^[ \t]*\k<fence>|(?![\s\S]))|`[^`\n]{1,500}`|<(?<code>pre|code)\b[\s\S]*?(?:<\/\k<code>>|(?![\s\S]))/;
const ANCHOR = /(?<anchor><a\s[^<>]*>)/;
const MARKDOWN = /(?<lead>\]\(\s?<?|^ {0,3}\[[^\]\n]{1,200}\]:[ \t]*<?)(?<target>(?:https?:\/)?\/[^\s()<>]*)/;
const LINKS = new RegExp([CODE, ANCHOR, MARKDOWN].map(({ source }) => source).join('|'), 'gim');
const HREF = /(\shref\s*=\s*["']?)([^\s"'<>]+)/i;

type Rewrite = (target: string) => string;

/** Rewrites the links in these rows, in place, in two reads of the store. */
export async function localizeLinks(viewer: Viewer, rows: JsonObject[]): Promise<void> {
  const site = viewer.settings.siteUrl?.replace(/\/$/, '');
  const split = (target: string): [origin: string, path: string, rest: string] | undefined => {
    const origin = site && target.startsWith(`${site}/`) ? site : '';
    const [, path, rest = ''] = /^(\/(?!\/)[^?#]*?)(\/?(?:[?#].*)?)$/s.exec(target.slice(origin.length)) ?? [];
    return path === undefined ? undefined : [origin, normalizePath(path), rest];
  };
  const linked = new Set<string>();
  visit(rows, (target) => {
    const path = split(target)?.[1];
    if (path) linked.add(path);
    return target;
  });
  if (linked.size === 0) return;

  const claims = [...(await findPaths(viewer.branch, [...linked]))].filter(
    ([, it]) => it.wasServed || viewer.branch.seesDrafts,
  );
  const families = await loadPaths(viewer, [...new Set(claims.map(([, { master }]) => master))]);
  const moved = new Map(
    claims.map(([path, { master, locale }]) => [
      path,
      bestPath(families.get(master) ?? {}, viewer.chain.locales, locale),
    ]),
  );
  visit(rows, (target) => {
    const [origin, path = '', rest] = split(target) ?? [];
    const next = moved.get(path);
    return next && next !== path ? origin + encodePath(next) + rest : target;
  });
}

/** Percent-encodes a path so that it can stand in any attribute, header or Markdown link. */
export function encodePath(path: string): string {
  return encodeURI(path.toWellFormed()).replace(
    /['()&]/g,
    (sign) => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

/** The path in the first of `locales` that has one, exactly or in the same language; else the one in `own`. */
function bestPath(paths: Record<string, string>, locales: readonly string[], own: string): string | undefined {
  const known = Object.keys(paths).sort((a, b) => a.length - b.length);
  const fits = locales.map((locale) =>
    known.includes(locale) ? locale : known.find((it) => it && writtenLanguage(it) === writtenLanguage(locale)),
  );
  return paths[fits.find(Boolean) ?? own];
}

/** Passes each link target beneath `holder` to `rewrite`, and stores what that returns. A row's own keys are left. */
function visit(holder: JsonObject | JsonValue[], rewrite: Rewrite): void {
  for (const [key, value] of Object.entries(holder)) {
    if (key.startsWith('_')) continue;
    if (Array.isArray(value) || isObject(value)) visit(value, rewrite);
    else if (typeof value === 'string' && value.includes('/')) {
      const next = LINK_KEYS.has(key) && !/\s/.test(value) ? rewrite(value) : rewriteText(value, rewrite);
      if (next !== value) (holder as JsonObject)[key] = next;
    }
  }
}

function rewriteText(text: string, rewrite: Rewrite): string {
  if (!/href|\][(:]/i.test(text)) return text;
  return text.replace(LINKS, (match: string, ...rest: unknown[]) => {
    const { anchor, lead, target } = rest.at(-1) as Record<string, string | undefined>;
    if (lead && target) return lead + rewrite(target);
    // A link that names its language is meant to lead there.
    if (!anchor || /\shreflang\s*=/i.test(anchor)) return match;
    return anchor.replace(HREF, (_, before: string, href: string) => before + rewrite(href));
  });
}
