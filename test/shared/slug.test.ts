import { expect, test } from 'vitest';
import { slugWords } from '../../src/shared/slug.ts';

test.each([
  ['Größe 2', 'de-CH', 'groesse-2'],
  ['İstanbul’da IŞIK', 'tr', 'istanbul-da-isik'],
  ['What’s an iPhone?', 'en', 'whats-an-iphone'],
  ['Зимний парк', '', 'зимний-парк'],
])('%s in "%s" is %s', (text, locale, slug) => {
  expect(slugWords(text, locale).join('-')).toBe(slug);
});
