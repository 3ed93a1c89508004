import { defineMiddleware } from 'astro:middleware';
import { DeliveryError } from 'dragoman-cms/client';
import { connect } from './lib/cms.ts';
import { DEFAULT_LOCALE, isLocale } from './lib/locales.ts';

const COOKIE = 'preview';

/** Gives each page its locale and client. `?preview=TOKEN` on any path starts a preview, and `?preview=` ends it. */
export const onRequest = defineMiddleware(async ({ url, cookies, locals, redirect }, next) => {
  const given = url.searchParams.get('preview');
  if (given !== null) {
    // In a cookie, the token follows links and stays out of the address bar.
    if (given) cookies.set(COOKIE, given, { path: '/', httpOnly: true, sameSite: 'lax' });
    else cookies.delete(COOKIE, { path: '/' });
    url.searchParams.delete('preview');
    // Two slashes at the start would name another host.
    return redirect(url.pathname.replace(/^\/+/, '/') + url.search);
  }

  const preview = cookies.get(COOKIE)?.value;
  const [, first] = url.pathname.split('/');
  locals.locale = isLocale(first) ? first : DEFAULT_LOCALE;
  locals.cms = connect(preview);
  locals.isPreview = Boolean(preview);
  try {
    const response = await next();
    if (preview) response.headers.set('cache-control', 'no-store');
    return response;
  } catch (error) {
    if (!(preview && error instanceof DeliveryError && error.status === 401)) throw error;
    cookies.delete(COOKIE, { path: '/' });
    return new Response('This preview has expired. Reload to see the published site.', { status: 401 });
  }
});
