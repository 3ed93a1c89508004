import { type ContentNode, type Features, stableId } from 'dragoman-cms/feature';

/** The keys of a feature's config that decide which translations a master asks for. */
const LOCALE_KEYS = ['enabled', 'locale', 'locales', 'edition'];

type Master = Pick<ContentNode, '_type' | '_features'>;

/** A master's own features, sorted, with only the config keys that decide which translations it asks for. */
export function localeConfigOf(master: Master): Features {
  const features = Object.entries(master._features)
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([qname, config]) => {
      const keys = LOCALE_KEYS.filter((key) => config[key] !== undefined);
      return [qname, Object.fromEntries(keys.map((key) => [key, config[key]]))];
    });
  return Object.fromEntries(features);
}

/**
 * A hash of a master's type and `localeConfigOf`. Masters with the same key ask for the same translations, so coverage
 * can count them together. Nothing inherited goes into it, so stored keys stay valid when a type's definition or the
 * project's locales change.
 */
export function configKeyOf(master: Master): string {
  return stableId(master._type, localeConfigOf(master));
}
