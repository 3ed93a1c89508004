import type { Problem } from '../../shared/replies/common.ts';
import { count } from '../lib/wording.ts';

const FORMATS: Record<string, string> = {
  email: 'an email address, such as name@example.com',
  uri: 'a whole address, such as https://example.com',
  url: 'a whole address, such as https://example.com',
  date: 'a date',
  'date-time': 'a date and a time',
  time: 'a time of day',
};
const TYPES: Record<string, string> = {
  string: 'text',
  number: 'a number',
  integer: 'a whole number',
  boolean: 'yes or no',
  array: 'a list',
  object: 'a group of fields',
  null: 'empty',
};

/** The validator's messages, each with an editor's words for it. Those read on from the name of a field. */
const WORDINGS: [RegExp, (...parts: string[]) => string][] = [
  [/^must be >= (.+)/, (limit) => `must be ${limit} or more`],
  [/^must be <= (.+)/, (limit) => `must be ${limit} or less`],
  [/^must be > (.+)/, (limit) => `must be more than ${limit}`],
  [/^must be < (.+)/, (limit) => `must be less than ${limit}`],
  [/^must be multiple of (.+)/, (step) => `must be in steps of ${step}`],
  [/^must NOT have fewer than 1 /, () => 'cannot be empty'],
  [/^must NOT have fewer than (\d+) (\w+)/, (limit, what) => `needs at least ${amount(limit, what)}`],
  [/^must NOT have more than (\d+) (\w+)/, (limit, what) => `can have at most ${amount(limit, what)}`],
  [/^must not have duplicate items/, () => 'has the same item twice'],
  [/^must match format "(.+)"/, (name) => `must be ${FORMATS[name] ?? `a valid ${name.replaceAll('-', ' ')}`}`],
  [/^must match pattern/, () => 'is not written in the form that this field needs'],
  [/^must match (exactly one|a) schema/, () => 'is not one of the kinds that are allowed here'],
  [/^must (match "\w+" schema|NOT be valid|contain at least)/, () => 'does not meet the rules for this field'],
  [
    /^must have propert(?:y|ies) (.+) when property (.+) is present/,
    (needed, given) => `needs ${needed} when it has ${given}`,
  ],
  [/^must be one of (\[.*\])$/s, (list) => `must be one of: ${JSON.parse(list).map(String).join(', ')}`],
  [
    /^must be ((?:,?(?:string|number|integer|boolean|array|object|null))+)$/,
    (types) =>
      `must be ${types
        .split(',')
        .map((it) => TYPES[it])
        .join(' or ')}`,
  ],
  [/^(is not a known property|boolean schema is false)/, () => 'is not a field that can be saved here'],
  [/^property name must be valid/, () => 'has a field whose name is not allowed'],
];

/** Refusals that name nodes by their ids, each with an editor's words for it. */
const REFUSALS: [RegExp, string][] = [
  [
    /Node \w+ is already at .*\/([^/]+); choose another title or f:filename/,
    'That folder already has an item called “$1”. Rename one of them.',
  ],
  [/^Nothing was restored, because of node \w+\./, 'Nothing was restored.'],
  [/Node \w+ cannot be put inside itself/, 'A folder cannot be moved into itself.'],
  [/Node \w+ is owned by node .*/, 'This is part of another item, and can only be deleted with that one.'],
  [/Node \w+ has no f:publishable.*/, 'One of these items has no drafts: each save of it is live.'],
  [/^\S+ is still used, by node .*/, 'This is still in use, so it cannot be deleted.'],
  [/^The trash has no deletion of node .*/, 'This is no longer in the trash.'],
];

export function plainRefusal(message: string): string {
  return REFUSALS.reduce((text, [pattern, words]) => text.replace(pattern, words), message);
}

function amount(limit: string, plural: string): string {
  return count(Number(limit), plural === 'properties' ? 'field' : plural.slice(0, -1));
}

/** A problem in an editor's words. Messages that the server wrote for people are left as they are. */
export function inPlainWords(problem: Problem): Problem {
  for (const [pattern, word] of WORDINGS) {
    const [match, ...parts] = pattern.exec(problem.message) ?? [];
    if (match) return { ...problem, message: word(...parts) };
  }
  return problem;
}
