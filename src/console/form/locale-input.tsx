import type { VNode } from 'preact';
import { canonicalLocale, languageName } from '../lib/locales.ts';
import type { EditorProps } from '../text/control.ts';
import { TokenInput } from './token-input.tsx';

const COMMON =
  'ar bg bn ca cs da de el en en-GB en-US es es-MX et fa fi fr fr-CA he hi hr hu id it ja ko lt lv ms nb nl pl pt pt-BR ro ru sk sl sr sv sw ta th tr uk ur vi zh zh-Hant'.split(
    ' ',
  );

/** Takes a language's English name as well as its code. */
function localeFor(text: string): string | undefined {
  const named = COMMON.find((locale) => languageName(locale).toLowerCase() === text.trim().toLowerCase());
  return named ?? (/^\s*[a-z]{2,3}([-_].+)?\s*$/i.test(text) ? canonicalLocale(text) : undefined);
}

function Suggestions(): VNode {
  return (
    <>
      {COMMON.map((locale) => (
        <option key={locale} value={locale}>
          {languageName(locale)}
        </option>
      ))}
    </>
  );
}

export function LocaleInput({ value, control, onChange }: EditorProps<string>): VNode {
  const locale = localeFor(value);
  const list = `${control.id}-locales`;
  const spellAsCode = (): unknown => locale && locale !== canonicalLocale(value) && onChange(locale);
  return (
    <div class="suffixed">
      <input
        {...control}
        dir="ltr"
        list={list}
        autocomplete="off"
        value={value}
        onInput={(event) => onChange(event.currentTarget.value)}
        onBlur={spellAsCode}
        onKeyDown={({ key }) => key === 'Enter' && spellAsCode()}
      />
      {locale && <span class="muted">{languageName(locale)}</span>}
      <datalist id={list}>
        <Suggestions />
      </datalist>
    </div>
  );
}

export function LocalesInput(props: EditorProps<string[]>): VNode {
  return (
    <TokenInput
      {...props}
      placeholder="German, pt-BR…"
      suggestions={<Suggestions />}
      parse={localeFor}
      nameOf={languageName}
      refusal="That is not a language we know. Try its code, such as pt-BR."
    />
  );
}
