import type { APIRoute } from 'astro';
import { connect } from '../lib/cms.ts';

/** A large site's sitemap is an index of `?page=1`, `?page=2` and so on. */
export const GET: APIRoute = async ({ url }) => {
  const page = /^\d{1,6}$/.exec(url.searchParams.get('page') ?? '');
  const xml = await connect().sitemap({ page: page ? Number(page[0]) : undefined });
  return new Response(xml, { status: xml ? 200 : 404, headers: { 'content-type': 'application/xml' } });
};
