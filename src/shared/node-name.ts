/** What a node is called in a list, when it may have no `title`. */
import type { JsonObject } from './json.ts';

const MAX_GUESSED_LENGTH = 120;
/** In order of preference. Keys are compared in lower case, without `_` and `-`. */
const NAME_KEYS = ['title', 'name', 'displayname', 'fullname', 'headline', 'heading', 'label', 'subject', 'question'];
const GIVEN_NAME = /^(first|given|fore)name$/;
const FAMILY_NAME = /^(last|family|sur)name$/;
/** Markup, an address, a date, or a long id. */
const NOT_A_NAME = /[\n<{]|^(\w+:\/\/|\/|\d{4}-\d\d-\d\d|[\da-f-]{20,}$)/i;

/**
 * The keys of the properties that name a node: a usual one such as `title` or `name`, else a person's two names, else
 * one such as `productName`, else the first short text. Empty if it has no such text.
 */
export function nameKeysOf(node: JsonObject): string[] {
  const texts = Object.entries(node)
    .filter(([key, value]) => !key.startsWith('_') && typeof value === 'string' && value.trim())
    .map(([key, value]) => ({ key, folded: key.toLowerCase().replace(/[_-]/g, ''), text: String(value) }));
  const choices = [
    ...NAME_KEYS.map((name) => texts.filter(({ key }) => key === name)),
    ...NAME_KEYS.map((name) => texts.filter(({ folded }) => folded === name).slice(0, 1)),
    [GIVEN_NAME, FAMILY_NAME].flatMap((pattern) => texts.find(({ folded }) => pattern.test(folded)) ?? []),
    texts.filter(({ folded }) => /(name|title)$/.test(folded)).slice(0, 1),
    texts.filter(({ text }) => text.length <= MAX_GUESSED_LENGTH && !NOT_A_NAME.test(text)).slice(0, 1),
  ];
  return choices.find((choice) => choice.length > 0)?.map(({ key }) => key) ?? [];
}

export function displayNameOf(node: JsonObject): string | undefined {
  const parts = nameKeysOf(node).map((key) => node[key]);
  return parts.join(' ') || undefined;
}
