/** `sitemap.xml`, in the format of sitemaps.org, with each path's alternates in other languages. */
import { DragomanError } from 'dragoman-cms/feature';
import { listRoutes, type Routes } from 'dragoman-cms/features/routable';
import { encodePath } from './links.ts';
import type { Viewer } from './viewer.ts';

/**
 * The format allows 50,000 URLs and 50 MB in a file. A family has a URL for each locale, each with a link for each, so
 * a file holds fewer families the more locales there are.
 */
const MAX_FAMILIES = 2000;
const MAX_LINKS = 100_000;

const HEAD = '<?xml version="1.0" encoding="UTF-8"?>';
const NAMESPACE = 'xmlns="http://www.sitemaps.org/schemas/sitemap/0.9"';

/**
 * One file of paths; or, if no `page` is given and they fill several, an index of those files. `origin` is that of the
 * request, and stands in for the project's `siteUrl`.
 */
export async function sitemap(viewer: Viewer, origin: string, page: number | undefined): Promise<string> {
  const { branch, isVisitor, settings } = viewer;
  const locales = (await branch.project()).locales.length + 1;
  const limit = Math.min(MAX_FAMILIES, Math.ceil(MAX_LINKS / locales ** 2));
  const states: Routes['state'][] = ['published'];
  if (!isVisitor) states.push('live');
  if (branch.seesDrafts) states.push('draft');
  const skip = Math.max((page ?? 1) - 1, 0) * limit;
  const { rows, total_rows } = await listRoutes(branch, states, { skip, limit });
  if (page === 0 || (skip > 0 && rows.length === 0))
    throw new DragomanError('not-found', `The sitemap has no page ${page}`);

  const site = escapeXml(settings.siteUrl?.replace(/\/$/, '') ?? origin);
  if (page === undefined && total_rows > limit) {
    const url = settings.siteUrl ? `${site}/sitemap.xml` : `${site}${escapeXml(viewer.base)}/sitemap.xml`;
    const files = Array.from(
      { length: Math.ceil(total_rows / limit) },
      (_, at) => `<sitemap><loc>${url}?page=${at + 1}</loc></sitemap>`,
    );
    return [HEAD, `<sitemapindex ${NAMESPACE}>`, ...files, '</sitemapindex>\n'].join('\n');
  }
  const urls = rows.flatMap(({ drafts, served }) => {
    const paths = Object.entries(branch.seesDrafts ? drafts : served).map(([locale, path]) => [
      locale,
      site + encodePath(path),
    ]);
    const links = paths.map(([locale, url]) =>
      locale ? `<xhtml:link rel="alternate" hreflang="${locale}" href="${url}"/>` : '',
    );
    return paths.map(([, url]) => `<url><loc>${url}</loc>${links.join('')}</url>`);
  });
  return [HEAD, `<urlset ${NAMESPACE} xmlns:xhtml="http://www.w3.org/1999/xhtml">`, ...urls, '</urlset>\n'].join('\n');
}

function escapeXml(text: string): string {
  return text.replace(/[<>&"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}
