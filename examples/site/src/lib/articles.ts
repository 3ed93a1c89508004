import type { APIContext } from 'astro';
import { CARD_FIELDS, type Card } from './cms.ts';

const PAGE_SIZE = 10;

/** `newer` and `older` are the addresses of the pages before and after. */
export type ArticlePage = { articles: Card[]; newer?: string; older?: string };

/** The page of articles that `?page=` asks for, newest first. */
export async function listArticles(
  { url, locals }: Pick<APIContext, 'url' | 'locals'>,
  search?: string,
): Promise<ArticlePage> {
  const page = Number(/^[1-9]\d{0,3}$/.exec(url.searchParams.get('page') ?? '')?.[0] ?? 1);
  const { rows, total_rows } = await locals.cms.list({
    type: 'site:article',
    locale: locals.locale,
    search,
    fields: CARD_FIELDS,
    sort: '-date,-_published',
    skip: (page - 1) * PAGE_SIZE,
    limit: PAGE_SIZE,
  });
  const addressOf = (other: number): string =>
    `?${new URLSearchParams({ ...Object.fromEntries(url.searchParams), page: String(other) })}`;
  return {
    articles: rows,
    newer: page > 1 ? addressOf(page - 1) : undefined,
    older: page * PAGE_SIZE < total_rows ? addressOf(page + 1) : undefined,
  };
}
