declare module 'virtual:dragoman' {
  export type Messages = { [key: string]: Message };
  export type Message = string | number | boolean | null | Messages | Message[];

  export const sourceLocale: string;
  /** The source locale, and then the config's `locales`. */
  export const locales: string[];
  /** Fetches one locale's messages. A locale that the app lacks gets its language's, or else the source's. */
  export function loadLocale(locale: string): Promise<Messages>;

  const loaders: Record<string, () => Promise<Messages>>;
  export default loaders;
}

/** One locale's messages, such as `virtual:dragoman/es`, for code that cannot wait for them. */
declare module 'virtual:dragoman/*' {
  const messages: import('virtual:dragoman').Messages;
  export default messages;
}
