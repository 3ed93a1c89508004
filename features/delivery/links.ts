/**
 * Makes the links and images in a text lead to the reader's locale: `/en/articles/old-mill`, or a `node://` reference to
 * that article, becomes `/de/artikel/alte-muehle`.
 */
import { isObject, type JsonObject, type JsonValue } from 'dragoman-cms/feature';
import { localeOf } from 'dragoman-cms/features/multilingual';
import { findPaths, normalizePath } from 'dragoman-cms/features/routable';
import { writtenLanguage } from 'dragoman-cms/translation';
import { fileUrl, loadEntries, loadPaths } from './load.ts';
import type { Viewer } from './viewer.ts';

/** The keys under which the dialects of rich text, and link objects, hold a link's target. */
const LINK_KEYS = new Set(['href', 'url', 'uri', 'link', 'src']);

/**
 * Code, which is passed over, or the text before a link's path and that path. No alternative can be tried twice over
 * the same stretch of text, which keeps matching linear in time.
 */
const CODE =
  /^[ \t]*(?<fence>```|~~~)[\s\S]*?(?:^[ \t]*\k<fence>|(?![\s\S]))|`[^`\n]{1,500}`|<(?<code>pre|code)\b[\s\S]*?(?:<\/\k<code>>|(?![\s\S]))/;
const TAG = /(?<tag><(?:a|img|audio|video|source)\s[^<>]*>)/;
const MARKDOWN = /(?<lead>\]\(\s?<?|^ {0,3}\[[^\]\n]{1,200}\]:[ \t]*<?)(?<target>(?:(?:https?|node):\/)?\/[^\s()<>]*)/;
const LINKS = new RegExp([CODE, TAG, MARKDOWN].map(({ source }) => source).join('|'), 'gim');
const ADDRESS = /(\s(?:href|src)\s*=\s*["']?)([^\s"'<>]+)/gi;

const REFERENCE = /^node:\/\/[^/]+\/(?<key>[^/]+\/[^/]+)\/(?<id>\w+)(?<rest>[?#].*)?$/s;
const FILE = /^\/delivery\/(?<repository>[^/]+)\/nodes\/(?<id>\w+)\/attachments\/(?<file>[\w.-]+)(?<rest>[?#].*)?$/s;
/** A query with one of these parameters has chosen its version of a file. */
const CHOOSES_FILE = /[?&;](v|locale|preview)=/;

type Rewrite = (target: string) => string;
type Rewritten = [target: string, next: string];

/** Rewrites the links in these rows, in place. The number of reads of the store does not depend on their number. */
export async function localizeLinks(viewer: Viewer, rows: JsonObject[]): Promise<void> {
  const targets = new Set<string>();
  visit(rows, (target) => {
    targets.add(target);
    return target;
  });
  const found = await Promise.all([pathLinks(viewer, [...targets]), nodeLinks(viewer, [...targets])]);
  const rewritten = new Map(found.flat());
  if (rewritten.size > 0) visit(rows, (target) => rewritten.get(target) ?? target);
}

/** For each target that is a node's path, that node's path in the viewer's locale. */
async function pathLinks(viewer: Viewer, targets: string[]): Promise<Rewritten[]> {
  const site = viewer.settings.siteUrl?.replace(/\/$/, '');
  const links = targets.flatMap((target) => {
    const origin = site && target.startsWith(`${site}/`) ? site : '';
    const [, path, rest = ''] = /^(\/(?!\/)[^?#]*?)(\/?(?:[?#].*)?)$/s.exec(target.slice(origin.length)) ?? [];
    return path === undefined ? [] : { target, origin, path: normalizePath(path), rest };
  });
  if (links.length === 0) return [];
  const claims = await findPaths(viewer.branch, [...new Set(links.map(({ path }) => path))]);
  const families = await loadPaths(viewer, [...new Set([...claims.values()].map(({ master }) => master))]);
  return links.flatMap(({ target, origin, path, rest }): Rewritten[] => {
    const claim = claims.get(path);
    if (!claim || !(claim.wasServed || viewer.branch.seesDrafts)) return [];
    const next = bestPath(families.get(claim.master) ?? {}, viewer.chain.locales, claim.locale);
    return next && next !== path ? [[target, origin + encodePath(next) + rest]] : [];
  });
}

/**
 * For each target that names a node of this branch by its id, an address that a browser can follow. A `node://`
 * reference gets the node's path, or else the URL of its default file. The address of a file gets that file's URL.
 */
async function nodeLinks(viewer: Viewer, targets: string[]): Promise<Rewritten[]> {
  const { branch, chain } = viewer;
  const links = targets.flatMap((target) => {
    const { key, repository, id, file, rest = '' } = (REFERENCE.exec(target) ?? FILE.exec(target))?.groups ?? {};
    const isOwn = key === branch.key || repository === branch.key.split('/')[0];
    return id && isOwn && !CHOOSES_FILE.test(rest) ? { target, id, file, rest } : [];
  });
  if (links.length === 0) return [];
  const entries = await loadEntries(
    { ...viewer, chain: { ...chain, orMaster: true } },
    links.map(({ id }) => id),
  );
  return links.flatMap(({ target, id, file, rest }): Rewritten[] => {
    const entry = entries.get(id);
    if (!entry) return [];
    const own = localeOf(viewer.dictionary.featuresOf(entry.master)) ?? '';
    const path = !file && bestPath(entry.paths, chain.locales, own);
    const url = path ? encodePath(path) : fileUrl(viewer, entry, file ?? 'default');
    return url ? [[target, url + (path ? rest : rest.replace(/^\?/, '&'))]] : [];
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
  if (!/href|src|\][(:]/i.test(text)) return text;
  return text.replace(LINKS, (match: string, ...rest: unknown[]) => {
    const { tag, lead, target } = rest.at(-1) as Record<string, string | undefined>;
    if (lead && target) return lead + rewrite(target);
    // A link that names its language is meant to lead there.
    if (!tag || /\shreflang\s*=/i.test(tag)) return match;
    return tag.replace(ADDRESS, (attribute: string, before: string, address: string) => {
      const next = rewrite(address);
      return next === address ? attribute : before + next.replace(/&(?!#?\w+;)/g, '&amp;');
    });
  });
}
