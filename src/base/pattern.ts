import { LRUCache } from 'lru-cache';
import type { RE2JS } from 're2js';
import { own } from '../shared/json.ts';
import { DragomanError, messageOf } from './errors.ts';
import { requireLazily } from './require-lazily.ts';

/** A user's regular expression, which matches without backtracking. */
interface Pattern {
  /** Whether it matches anywhere in the text. */
  test(text: string): boolean;
  matchesWhole(text: string): boolean;
  /** The matches from left to right, as UTF-16 offsets. */
  findAll(text: string): { start: number; end: number }[];
}

const MAX_LENGTH = 10_000;

/** One token of a pattern: `\Q…\E`, an escaped surrogate pair, another escape, a `(?…` opener, `&&` or a character. */
const TOKEN =
  /\\Q.*?(?:\\E|$)|\\u[dD][89abAB]\p{AHex}{2}\\u[dD][c-fC-F]\p{AHex}{2}|\\(?:u\p{AHex}{4}|[upP]\{[\w=]+\}|c[A-Za-z]|.)|\(\?(?:[=!>]|[a-zA-Z-]+)|&&|./gsu;

const compiled = new LRUCache<string, Pattern>({ max: 500 });

/**
 * Compiles a user's regular expression with RE2, so that matching takes linear time. Accepts Java or JavaScript syntax
 * and the flags `i`, `m`, `s` and `u`. Throws `invalid` for what RE2 lacks, such as look-ahead and back-references.
 */
export function compilePattern(source: string, flags = ''): Pattern {
  const key = JSON.stringify([source, flags]);
  const pattern = compiled.get(key) ?? patternOf(compile(source, flags));
  compiled.set(key, pattern);
  return pattern;
}

function compile(source: string, flags: string): RE2JS {
  const { RE2JS } = requireLazily<typeof import('re2js')>('re2js');
  const bits = { i: RE2JS.CASE_INSENSITIVE, m: RE2JS.MULTILINE, s: RE2JS.DOTALL, u: 0 };
  try {
    if (source.length > MAX_LENGTH) throw new Error(`it is longer than ${MAX_LENGTH} characters`);
    return RE2JS.compile(
      toRe2(source),
      [...flags].reduce((all, flag) => all | (own(bits, flag) ?? unknownFlag(flag)), RE2JS.LOOKBEHINDS),
    );
  } catch (cause) {
    const reason = messageOf(cause).replace('error parsing regexp: ', '').slice(0, 200);
    throw new DragomanError('invalid', `Cannot use the pattern "${source.slice(0, 200)}": ${reason}`, { cause });
  }
}

function unknownFlag(flag: string): never {
  throw new Error(`the flag "${flag}" is not one of i, m, s and u`);
}

/** Converts a pattern to RE2's syntax. Throws for constructs that RE2 lacks or would read with another meaning. */
function toRe2(source: string): string {
  let classStart: number | undefined;
  return source.replace(TOKEN, (token: string, at: number) => {
    if (token.startsWith('\\')) return toRe2Escape(token);
    if (classStart === undefined) {
      if (token === '[') classStart = at;
      else if (token === '(?=' || token === '(?!') throw new Error('look-ahead is not supported');
      else if (/^\(\?.*U/.test(token)) throw new Error('the flag (?U) is not supported');
    } else if (token === '[') throw new Error('nested classes are not supported; write \\[ for a bracket');
    else if (token === '&&') throw new Error('the intersection of classes (&&) is not supported');
    else if (token === ']') {
      if (/^\[\^?$/.test(source.slice(classStart, at))) throw new Error('a class is empty; write \\] for a bracket');
      classStart = undefined;
    }
    return token;
  });
}

function toRe2Escape(token: string): string {
  if (/^\\[1-9k]/.test(token)) throw new Error('back-references are not supported');
  if (token.startsWith('\\u{')) return token.replace('u', 'x');
  if (/^\\u./.test(token)) return hexEscape(JSON.parse(`"${token}"`).codePointAt(0));
  if (/^\\c./.test(token)) return hexEscape(token.charCodeAt(2) % 32);
  return token.replace(/^(\\[pP]\{)(?:Script|script|sc|General_Category|gc)=/, '$1');
}

function hexEscape(codePoint: number): string {
  return `\\x{${codePoint.toString(16)}}`;
}

function patternOf(expression: RE2JS): Pattern {
  return {
    test: (text) => expression.test(text),
    matchesWhole: (text) => expression.matches(text),
    findAll(text) {
      const matcher = expression.matcher(text);
      const ranges = [];
      while (matcher.find()) ranges.push({ start: matcher.start(), end: matcher.end() });
      return ranges;
    },
  };
}
