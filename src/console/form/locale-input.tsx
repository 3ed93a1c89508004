import { X } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { canonicalLocale, languageName } from '../lib/locales.ts';
import type { EditorProps } from '../text/control.ts';
import { Button } from '../ui/button.tsx';

const COMMON =
  'ar bg bn ca cs da de el en en-GB en-US es es-MX et fa fi fr fr-CA he hi hr hu id it ja ko lt lv ms nb nl pl pt pt-BR ro ru sk sl sr sv sw ta th tr uk ur vi zh zh-Hant'.split(
    ' ',
  );

/** Takes a language's English name as well as its code. */
function localeFor(text: string): string | undefined {
  const named = COMMON.find((locale) => languageName(locale).toLowerCase() === text.trim().toLowerCase());
  return named ?? (/^\s*[a-z]{2,3}([-_].+)?\s*$/i.test(text) ? canonicalLocale(text) : undefined);
}

function Suggestions({ id }: { id: string }): VNode {
  return (
    <datalist id={id}>
      {COMMON.map((locale) => (
        <option key={locale} value={locale}>
          {languageName(locale)}
        </option>
      ))}
    </datalist>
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
      <Suggestions id={list} />
    </div>
  );
}

export function LocalesInput({ value, control, onChange }: EditorProps<string[]>): VNode {
  const [text, setText] = useState('');
  const [isRefused, setRefused] = useState(false);
  const list = `${control.id}-locales`;

  function add(typed: string): void {
    const entries = typed.split(/[,;]/).filter((entry) => entry.trim());
    const unknown = entries.filter((entry) => !localeFor(entry));
    if (unknown.length < entries.length)
      onChange([...new Set([...value, ...entries.flatMap((entry) => localeFor(entry) ?? [])])]);
    setText(unknown.join(','));
    setRefused(unknown.length > 0);
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.key !== 'Enter' || !text) return;
    event.preventDefault();
    add(text);
  }

  return (
    <>
      <div class="editor tokens">
        {value.map((locale) => (
          <span key={locale} class="token">
            {languageName(locale)} <span class="muted">{locale}</span>
            <Button
              small
              icon={X}
              label={`Remove ${languageName(locale)}`}
              onClick={() => onChange(value.filter((it) => it !== locale))}
            />
          </span>
        ))}
        <input
          {...control}
          list={list}
          autocomplete="off"
          placeholder={value.length > 0 ? 'Add…' : 'German, pt-BR…'}
          value={text}
          onKeyDown={onKeyDown}
          onBlur={() => add(text)}
          onInput={(event) => {
            const isPicked = !(event instanceof InputEvent) || event.inputType === 'insertReplacementText';
            (isPicked ? add : setText)(event.currentTarget.value);
          }}
        />
      </div>
      <Suggestions id={list} />
      {isRefused && (
        <p class="error" role="alert">
          That is not a language we know. Try its code, such as pt-BR.
        </p>
      )}
    </>
  );
}
