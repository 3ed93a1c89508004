import { isObject } from '../../shared/json.ts';
import type { TextFile } from '../text-file.ts';
import type { TemplateEngine } from './engine.ts';

/** A `((t "key", {…}))` in a template. `location` is `path:line`. */
export type Call = { key: string; params: Record<string, unknown>; location: string };

const STRING = /"(?:[^"\\\n]|\\.)*"/.source;
/** The key may be in single quotes, as suits an attribute. The last alternative matches the start of a malformed call. */
const CALL = new RegExp(
  `\\(\\(\\s*t\\s+(${STRING}|'[^'\\n]*')\\s*(?:,\\s*(\\{(?:${STRING}|[^"])*?\\})\\s*)?\\)\\)|\\(\\(\\s*t\\s*["'“„]`,
  'g',
);
/** Comments, but not the conditional ones that Outlook reads. */
const HTML_COMMENT = /<!--(?!\s*\[if|>|\s*<!\[endif)[\s\S]*?-->/g;

/** A mask is a plain word, so that it passes through MJML in text, attributes and CSS. */
const MASK = /dragomanmask(\d+)x(?:\n*dragomanmaskend)?/g;

/** Takes the calls and the engine's code out of a mail's files, and puts the code back once MJML has compiled them. */
export class Masks {
  readonly #engine: TemplateEngine;
  readonly #faults: Set<string>;
  readonly #hidden: (Call | { code: string; location: string })[] = [];

  /** A malformed call is added to `faults`. */
  constructor(engine: TemplateEngine, faults: Set<string>) {
    this.#engine = engine;
    this.#faults = faults;
  }

  /** Masks a file, and removes its comments. The lines of HTML keep their numbers. */
  hide({ path, text }: TextFile, isHtml: boolean): string {
    const breaks = (found: string): string => found.replace(/[^\n]+/g, '');
    const hideAll = (
      source: string,
      pattern: RegExp,
      read: (match: RegExpExecArray, location: string) => string,
    ): string => {
      const matches = [...source.matchAll(pattern)];
      let at = 0;
      return source.replace(pattern, () => {
        const match = matches[at++] as RegExpExecArray;
        return read(match, `${path}:${breaks(source.slice(0, match.index)).length + 1}`);
      });
    };
    const mask = (found: string, hidden: Call | { code: string; location: string }): string =>
      `dragomanmask${this.#hidden.push(hidden) - 1}x${found.includes('\n') ? `${breaks(found)}dragomanmaskend` : ''}`;

    const uncommented = (isHtml ? text.replace(HTML_COMMENT, breaks) : text).replace(this.#engine.comment, (found) =>
      found.includes('\n') ? mask(found, { code: '', location: path }) : '',
    );
    const withoutCalls = hideAll(uncommented, CALL, ([found, key, params], location) => {
      const call = this.#readCall(key, params, location);
      return call ? mask(found, call) : breaks(found);
    });
    const { code } = this.#engine;
    return code
      ? hideAll(withoutCalls, code, ([found], location) => mask(found, { code: found, location }))
      : withoutCalls;
  }

  /** Puts the code back. Returns the template with its calls still masked, and where each of them is. */
  reveal(masked: string): { template: string; calls: (Call & { start: number; end: number })[] } {
    const restore = (text: string): string =>
      text.replace(MASK, (mask, index) => {
        const hidden = this.#hidden[index];
        return hidden && 'code' in hidden ? restore(hidden.code) : mask;
      });
    const template = restore(masked);
    const calls = [...template.matchAll(MASK)].flatMap(({ 0: mask, 1: index, index: start }) => {
      const call = this.#hidden[Number(index)];
      return call && 'key' in call ? { ...call, start, end: start + mask.length } : [];
    });
    return { template, calls };
  }

  /** The locations of the calls and code that are missing from `compiled`. */
  lostIn(compiled: string): string[] {
    const inCode = this.#hidden.map((hidden) => ('code' in hidden ? hidden.code : ''));
    const kept = new Set([...[compiled, ...inCode].join().matchAll(MASK)].map((match) => Number(match[1])));
    return this.#hidden
      .filter((hidden, at) => !kept.has(at) && ('key' in hidden || hidden.code))
      .map((it) => it.location);
  }

  #readCall(key: string | undefined, params = '{}', location: string): Call | undefined {
    try {
      const [name, values] = [key?.startsWith("'") ? key.slice(1, -1) : JSON.parse(key ?? ''), JSON.parse(params)];
      if (isObject(values)) return { key: name, params: values, location };
    } catch {
      this.#faults.add(`${location}: a call must be ((t "key")) or ((t "key", {"name": "value"})), in valid JSON`);
    }
    return undefined;
  }
}
