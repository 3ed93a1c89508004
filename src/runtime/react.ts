/** `dragoman-cms/react`. */
import {
  type ComponentProps,
  cloneElement,
  createContext,
  createElement,
  Fragment,
  isValidElement,
  type ReactElement,
  type ReactNode,
  useContext,
  useEffect,
  useMemo,
  useState,
  useSyncExternalStore,
} from 'react';
import {
  type CurrencyProps,
  type DateTimeProps,
  type LocaleState,
  type NumProps,
  type PluralProps,
  type ProviderProps,
  plainContent,
  pluralContent,
  type SelectorProps,
  selectorOptions,
  type TProps,
  type TranslationState,
  translateContent,
  translationState,
  type VarProps,
} from './components.ts';
import type { Content } from './compose.ts';
import { formatDate, formatNumber } from './format.ts';
import { LocaleStore } from './store.ts';
import { Translator } from './translator.ts';

export { msg } from './msg.ts';

type Provided = { translator: Translator; state: TranslationState };

const Context = createContext<Provided | undefined>(undefined);
/** Serves components that have no provider above them, as in a unit test. */
const UNTRANSLATED = new Translator('en', 'en', new Map());

/** Gives its children a locale and messages. A change of `locale` or `translations` is followed. */
export function TranslationProvider(props: ProviderProps<ReactNode>): ReactNode {
  const { translations, locale, fallback, children } = props;
  const [store] = useState(() => new LocaleStore(props));
  const current = (): Translator => store.current;
  const translator = useSyncExternalStore(store.subscribe, current, current);
  useEffect(() => void store.setTranslations(translations).catch(console.error), [store, translations]);
  useEffect(() => void store.load(locale).catch(console.error), [store, locale]);
  const value = useMemo(() => ({ translator, state: translationState(store, () => translator) }), [store, translator]);
  return createElement(Context.Provider, { value }, store.isReady || fallback === undefined ? children : fallback);
}

/** `t`, and all that `useLocale` gives. */
export function useTranslation(): TranslationState {
  const provided = useContext(Context);
  if (!provided) throw new Error('useTranslation and useLocale need a <TranslationProvider> above them');
  return provided.state;
}

export function useLocale(): LocaleState {
  return useTranslation();
}

/** Translates its children as one message. */
export function T(props: TProps<ReactNode>): ReactNode {
  return translateContent(join, useTranslator(), contentOf(props.children), props);
}

/** Shows the form for the number `n`. The forms are translated together, as one message. */
export function Plural(props: PluralProps<ReactNode>): ReactNode {
  return translateContent(join, useTranslator(), [pluralContent(props, contentOf)], props);
}

/** A value in a `<T>` that is not translated. */
export function Var({ children }: VarProps<ReactNode>): ReactNode {
  return children;
}

export function Num({ children, options }: NumProps): ReactNode {
  return formatNumber(children, useTranslator().tag, options);
}

export function Currency({ children, currency, options }: CurrencyProps): ReactNode {
  return formatNumber(children, useTranslator().tag, { style: 'currency', currency, ...options });
}

export function DateTime({ children, options }: DateTimeProps): ReactNode {
  return formatDate(children, useTranslator().tag, options);
}

/** A `<select>` that switches the locale. Other props go to the element. */
export function LocaleSelector({ locales, labels, ...rest }: SelectorProps & ComponentProps<'select'>): ReactNode {
  const state = useLocale();
  const { selected, options } = selectorOptions(state, { locales, labels });
  const onChange: typeof rest.onChange = (event) => {
    state.setLocale((event.target as unknown as { value: string }).value).catch(console.error);
    rest.onChange?.(event);
  };
  const items = options.map((option) => createElement('option', { key: option.value, ...option }));
  return createElement('select', { ...rest, value: selected, onChange }, items);
}

function useTranslator(): Translator {
  return useContext(Context)?.translator ?? UNTRANSLATED;
}

function contentOf(child: unknown): Content<unknown>[] {
  if (Array.isArray(child)) return child.flatMap(contentOf);
  if (!isValidElement(child)) return plainContent(child);
  const { type, props } = child as ReactElement<Record<string, unknown>>;
  if (type === Fragment) return contentOf(props.children);
  if (type === Plural && !props.id && !props.params) return [pluralContent(props as PluralProps<ReactNode>, contentOf)];
  if (([Var, Num, Currency, DateTime, Plural, T] as unknown[]).includes(type)) {
    const isPlain = type === Var || (type === Num && !props.options);
    const name = props.name as string | undefined;
    return [{ kind: 'variable', name, value: child, shows: () => isPlain && props.children }];
  }
  const children = contentOf(props.children);
  // An element with no children, such as `<img>`, gets none whatever a translation puts in it.
  const value = (inner?: ReactNode): ReactNode =>
    children.length > 0 ? cloneElement(child, undefined, inner) : join([child, inner]);
  const hasAttributes = Object.keys(props).some((name) => !/^(?:children|ref)$/.test(name));
  return [{ kind: 'element', tag: typeof type === 'string' ? type : undefined, hasAttributes, children, value }];
}

/** Passes the parts as separate children, so that React asks for no keys. */
function join(parts: readonly unknown[]): ReactNode {
  return parts.length === 1 ? (parts[0] as ReactNode) : createElement(Fragment, null, ...(parts as ReactNode[]));
}
