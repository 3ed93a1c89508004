/** `dragoman-cms/solid`. It has no JSX, so one build serves the browser and the server. */
import {
  createComponent,
  createComputed,
  createContext,
  createMemo,
  createSignal,
  Index,
  type JSX,
  mergeProps,
  on,
  onCleanup,
  onMount,
  Show,
  splitProps,
  useContext,
} from 'solid-js';
import { Dynamic } from 'solid-js/web';
import {
  type CurrencyProps,
  type DateTimeProps,
  type LocaleState,
  type MessageProps,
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

type Provided = { translator(): Translator; state: TranslationState };

/** What these components return: a function that Solid renders, from which an enclosing `<T>` can get its content. */
type Described = { (): unknown; describe?(): Content<unknown> };

const Context = createContext<Provided>();
/** Serves components that have no provider above them, as in a unit test. */
const UNTRANSLATED = new Translator('en', 'en', new Map());

/** Gives its children a locale and messages. A change of `locale` or `translations` is followed. */
export function TranslationProvider(props: ProviderProps<JSX.Element>): JSX.Element {
  const store = new LocaleStore(props);
  const [translator, setTranslator] = createSignal(store.current);
  onCleanup(store.subscribe(() => setTranslator(store.current)));
  const follow = <Value>(read: () => Value, apply: (value: Value) => Promise<void>): void =>
    createComputed(on(createMemo(read), (value) => void apply(value).catch(console.error), { defer: true }));
  follow(
    () => props.translations,
    (translations) => store.setTranslations(translations),
  );
  follow(
    () => props.locale,
    (locale) => store.load(locale),
  );
  onMount(() => store.isReady || store.load().catch(console.error));
  return createComponent(Context.Provider, {
    value: { translator, state: translationState(store, translator) },
    get children() {
      return createComponent(Show, {
        keyed: true,
        get when() {
          return translator() && (store.isReady || !('fallback' in props));
        },
        get fallback() {
          return props.fallback;
        },
        get children() {
          return props.children;
        },
      });
    },
  });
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
export function T(props: TProps<JSX.Element>): JSX.Element {
  const children = createMemo(() => props.children);
  const parts = translated(() => contentOf(children()), props);
  return variable({}, parts);
}

/** Shows the form for the number `n`. The forms are translated together, as one message. */
export function Plural(props: PluralProps<JSX.Element>): JSX.Element {
  const content = createMemo(() => pluralContent(props, contentOf));
  const parts = translated(() => [content()], props);
  return props.id || props.params ? variable(props, parts) : described(parts, content);
}

/** A value in a `<T>` that is not translated. */
export function Var(props: VarProps<JSX.Element>): JSX.Element {
  const children = createMemo(() => props.children);
  return variable(props, children, children);
}

export function Num(props: NumProps): JSX.Element {
  const translator = useTranslator();
  const render = (): string => formatNumber(props.children, translator().tag, props.options);
  return variable(props, render, () => !props.options && props.children);
}

export function Currency(props: CurrencyProps): JSX.Element {
  const translator = useTranslator();
  return variable(props, () =>
    formatNumber(props.children, translator().tag, { style: 'currency', currency: props.currency, ...props.options }),
  );
}

export function DateTime(props: DateTimeProps): JSX.Element {
  const translator = useTranslator();
  return variable(props, () => formatDate(props.children, translator().tag, props.options));
}

/** A `<select>` that switches the locale. Other props go to the element. */
export function LocaleSelector(
  props: SelectorProps & Omit<JSX.SelectHTMLAttributes<never>, 'onChange' | 'value'>,
): JSX.Element {
  const state = useLocale();
  const [own, rest] = splitProps(props, ['locales', 'labels']);
  const list = createMemo(() => selectorOptions(state, own));
  const option = (item: () => { value: string }): JSX.Element =>
    element('option', item, () => ({ selected: item().value === list().selected }));
  return element('select', rest, {
    onChange({ target }: { target: { value: string } }) {
      state.setLocale(target.value).catch((error) => {
        target.value = list().selected;
        console.error(error);
      });
    },
    get children() {
      return createComponent(Index<{ value: string }[], JSX.Element>, {
        get each() {
          return list().options;
        },
        children: option,
      });
    },
  });
}

function useTranslator(): () => Translator {
  return useContext(Context)?.translator ?? (() => UNTRANSLATED);
}

function element(component: string, ...props: object[]): JSX.Element {
  return createComponent(Dynamic, mergeProps({ component }, ...props) as { component: string });
}

function translated(content: () => Content<unknown>[], props: MessageProps): () => unknown {
  const translator = useTranslator();
  return createMemo(() => translateContent((parts) => parts, translator(), content(), props));
}

function variable(props: { name?: string }, render: () => unknown, shows?: () => unknown): JSX.Element {
  const rendered = createMemo(render);
  // In a list, the function is left for Solid to call, so a new value does not rebuild the sentence.
  return described(rendered, () => ({ kind: 'variable', name: props.name, value: [rendered], shows }));
}

function described(render: () => unknown, describe: () => Content<unknown>): JSX.Element {
  return Object.assign(() => render(), { describe }) as unknown as JSX.Element;
}

function contentOf(child: unknown): Content<unknown>[] {
  if (Array.isArray(child)) return child.flatMap(contentOf);
  if (typeof child === 'function') {
    const { describe } = child as Described;
    return describe ? [describe()] : contentOf(child());
  }
  // An element is a DOM node by now, or on a server its HTML, and its text cannot be told from its values.
  if (typeof child !== 'object' || child === null || !('nodeType' in child || 't' in child)) return plainContent(child);
  console.warn('An element in <T> or <Plural> is only translated with the plugin of dragoman-cms/vite');
  return [{ kind: 'variable', value: child }];
}
