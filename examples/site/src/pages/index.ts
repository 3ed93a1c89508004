import type { APIRoute } from 'astro';
import { DEFAULT_LOCALE } from '../lib/locales.ts';

export const GET: APIRoute = ({ redirect }) => redirect(`/${DEFAULT_LOCALE}`);
