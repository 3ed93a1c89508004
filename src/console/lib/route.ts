import { Observable } from './observable.ts';

export type Params = Record<string, string | number | boolean | undefined>;
type Route = { steps: string[]; params: Record<string, string | undefined> };

function current(): Route {
  const [path = '', query] = location.hash.slice(1).split(/\?(.*)/s);
  return { steps: path.split('/').filter(Boolean).map(decode), params: Object.fromEntries(new URLSearchParams(query)) };
}

function decode(step: string): string {
  try {
    return decodeURIComponent(step);
  } catch {
    return step;
  }
}

/** The current route, parsed from the URL's fragment: `#/content/1?tab=json` has two steps and one parameter. */
export const route = new Observable(current());
addEventListener('hashchange', () => route.set(current()));

/** A template tag for paths, which encodes each value that it is given. */
export function path(texts: TemplateStringsArray, ...values: string[]): string {
  return String.raw({ raw: texts }, ...values.map((value) => encodeURIComponent(value).replaceAll('%3A', ':')));
}

/** Appends a query string, leaving out parameters that are undefined or empty. */
export function withParams(address: string, params: Params): string {
  const given = Object.entries(params).filter(([, value]) => value !== undefined && value !== '');
  const query = new URLSearchParams(given.map(([name, value]) => [name, String(value)]));
  return query.size > 0 ? `${address}?${query}` : address;
}

export function navigate(hash: string): void {
  location.hash = hash;
}

/** Navigates without adding an entry to the browser's history. */
export function redirect(hash: string): void {
  history.replaceState(null, '', hash);
  route.set(current());
}
