import { type ContentNode, type Features, stableId } from 'dragoman-cms/feature';

/** The keys of a feature's config that decide which translations a master asks for. */
const DECISIVE = ['enabled', 'locale', 'locales', 'edition'];

type Master = Pick<ContentNode, '_type' | '_features'>;

export function decisiveFeatures(master: Master): Features {
  const features = Object.entries(master._features)
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([qname, config]) => {
      const keys = DECISIVE.filter((key) => config[key] !== undefined);
      return [qname, Object.fromEntries(keys.map((key) => [key, config[key]]))];
    });
  return Object.fromEntries(features);
}

/** The same for masters that ask for the same translations, and it stays so when their type or project changes. */
export function demandOf(master: Master): string {
  return stableId(master._type, decisiveFeatures(master));
}
