import { DRAGOMAN_URL } from 'astro:env/server';
import { type Client, createClient, type Row } from 'dragoman-cms/client';
import type { ContentTypes, SiteArticle } from '../content-types.ts';

export type Cms = Client<ContentTypes>;

/** What a card shows of an article. */
export const CARD_FIELDS = ['title', 'summary', 'date', 'topic', 'alt', '_path', '_attachments'] as const;
export type Card = Pick<Row<SiteArticle>, (typeof CARD_FIELDS)[number] | '_locale'>;

/** With a preview token, the client gives drafts. */
export function connect(preview?: string): Cms {
  return createClient<ContentTypes>({ url: DRAGOMAN_URL, preview });
}
