import { describe, expect, test } from 'vitest';
import { isTextKey } from '../../../src/shared/text-keys.ts';
import { isTextProperty, whyCopied } from '../../../src/translate/formats/prose/copy-reason.ts';
import { findSetting, SETTING_RULES } from '../../../src/translate/formats/prose/settings.ts';
import { KNOWN_SHAPES, whyShapeCopies } from '../../../src/translate/formats/prose/shapes.ts';

/** Reads `path/to/key=value` lines. */
const pairs = (lines) => lines.split(/\n\s*/).map((line) => [line.split('=')[0].split('/'), line.replace(/^.*?=/, '')]);

const SETTINGS = pairs(`blockType=hero
  __typename=Article
  elType=section
  icon=Home
  icon=fa fa-home
  cached_url=about
  productId=Shirt
  link=contact
  className=btn btn-large
  twitterUsername=greenbaker
  css_classes=wide dark
  class=wide
  rel=noopener noreferrer
  anything=margin: 0 auto
  style=color: red
  padding=0 auto 2px
  fontFamily=Open Sans, serif
  currency=EUR
  type=hero
  target=_blank
  background-color=blue
  variants=outline
  headingTag=H2
  align=Left
  palette=blue
  on_success=redirect
  twitter=greenbaker
  fileName=Spring menu.pdf
  role=button
  robots=noindex, nofollow
  sizes=(max-width: 600px) 100vw, 50vw
  d=M10 10 h 80 v 80 z
  schedule=0 9 * * mon
  query=SELECT name FROM loaves
  head=body { color: red }
  gridColumns=repeat(3, 1fr)
  anything=heroBanner`);

const MESSAGE_SETTINGS = pairs(`meta/direction=ltr
  date/order=year
  number/format/round_mode=default
  formats/dateTime/short/month=short
  formats/number/price/style=currency
  formats/time/hourCycle=h23`);

const PROSE = pairs(`type=Two-room flat
  type=Apartment
  type=квартира
  style=Warm and rustic
  style=Tip: dress warmly
  target=Families with children
  class=Business class
  class=first class
  color=Dark red
  size=Extra large
  link=Read more
  status=Sold.
  title=hero
  iconLabel=home
  tags=bread
  unit=each
  role=baker
  query=Where is my order?
  policy=No refunds
  title/en-US=hero
  _title/en=Fresh bread
  body/value=bread
  note=Top: a loaf`);

describe('settings', () => {
  test.each([...SETTINGS, ...MESSAGE_SETTINGS])('%j holds the setting %j', (path, value) => {
    expect(findSetting(value, path)).toBeDefined();
    expect(whyCopied(value, [...path, 0])?.message).toMatch(/^The (value|key) /);
  });

  test('every rule has an example', () => {
    const used = [
      ...SETTINGS.map(([path, value]) => findSetting(value, path)),
      ...MESSAGE_SETTINGS.map(([path, value]) => findSetting(value, path, true)),
    ];
    expect(SETTING_RULES.filter((rule) => !used.includes(rule))).toEqual([]);
  });

  test.each(PROSE)('%j holds the prose %j', (path, value) => expect(whyCopied(value, path)).toBeUndefined());

  test.each(pairs('theme/en-US=dark\nslug/de=brot\nicon/zh-Hans=home\nstatus/value=draft\nlayout/en/value=wide'))(
    'the key above a wrapper counts in %j',
    (path, value) => {
      expect(whyCopied(value, ['fields', ...path])).toBeDefined();
      expect(whyCopied(value, ['fields', 'note', ...path.slice(1)])).toBeUndefined();
    },
  );

  test("Prismic's descriptions of fields are copied, but not a column that is named in capitals", () => {
    expect(whyCopied('Image', ['photo_TYPE'])).toBeDefined();
    expect(whyCopied('about', ['slugs_INTERNAL', 0])).toBeDefined();
    expect(whyCopied('Apartment', ['HOME_TYPE'])).toBeUndefined();
  });

  test('a declared string, and a key that the user names, are never settings', () => {
    expect(whyCopied('flat', ['type'], { kind: 'declared' })).toBeUndefined();
    expect(whyCopied('flat', ['type'], { textKeys: ['Type'] })).toBeUndefined();
  });

  test("in an app's messages only the exact rules apply", () => {
    for (const [path, value] of MESSAGE_SETTINGS) expect(whyCopied(value, path, { kind: 'message' })).toBeDefined();
    for (const [path, value] of pairs('type=type\nid=Identifier\nunits/month=month\nfields/url=address\nstyle=style'))
      expect(whyCopied(value, path, { kind: 'message' })).toBeUndefined();
  });

  test.each(['MMM d, yyyy', 'DD/MM/YYYY', 'h:mm a', "d 'of' MMMM", 'dddd [at] h:mm A', 'F j, Y', 'Y-m-d H:i:s'])(
    'the date pattern %s is copied',
    (value) => expect(whyCopied(value, [])?.code).toBe('machine-value'),
  );

  test.each(['Use the format YYYY-MM-DD', 'Mmm', 'Add a day', 'Y/N', 'a.m.', 'S/M/L', 'Do a Mass'])(
    '%s is no date pattern',
    (value) => expect(whyCopied(value, [])).toBeUndefined(),
  );
});

describe('known shapes', () => {
  const EXAMPLES = [
    { type: 'Point', coordinates: [1, 2] },
    { type: 'Feature', geometry: null, properties: { name: 'Old mill' } },
    { type: 'Link', linkType: 'Asset', id: 'abc' },
    { cached_url: 'about', linktype: 'story', title: 'About us' },
    { name: 'Loaf', fieldtype: 'asset', alt: 'A loaf' },
    { link_type: 'Document', type: 'Page', text: 'Read on' },
    { value: 'first', relationTo: 'posts' },
    { type: 'People', id: 'ann' },
    { $ref: 'Users', $id: 'ann' },
    { name: 'Loaf', hash: 'loaf', ext: '.png', mime: 'image/png', alternativeText: 'A loaf' },
  ];

  test.each(KNOWN_SHAPES.filter(({ copied }) => !copied).map((shape, at) => [shape.name, EXAMPLES[at]]))(
    '%s is copied, but for its prose',
    (name, it) => {
      for (const key of Object.keys(it)) {
        const isProse = /^(?:properties|title|alt|text|alternativeText)$/.test(key);
        expect(whyShapeCopies(it, key)?.message).toBe(isProse ? undefined : `The value is part of ${name}`);
      }
    },
  );

  test.each([
    [{ _type: 'code', language: 'shell', code: 'make all', caption: 'Build it' }, ['language', 'code']],
    [{ code: 'en', language: 'English' }, []],
    [{ name: 'email', type: 'text', label: 'Your address', help: 'We keep it safe' }, ['name']],
    [{ name: 'bread', label: 'New' }, []],
    [{ text: 'Customer support', value: 'customer-support' }, ['value']],
    [{ label: 'Colour', value: 'red' }, []],
  ])('of %j only %j are copied', (object, keys) =>
    expect(Object.keys(object).filter((key) => whyShapeCopies(object, key))).toEqual(keys),
  );

  test.each([{ type: 'Point', title: 'Match point' }, { type: 'Two-room flat', id: 'a' }, { type: 'Feature' }])(
    '%j has no known shape',
    (object) => expect(whyShapeCopies(object, 'type')).toBeUndefined(),
  );
});

describe('keys of text', () => {
  test.each(['alt', 'alternativeText', 'data-caption', 'button_text', 'linktitle', 'SEOTitle', 'text2'])(
    '%s is one',
    (key) => expect(isTextKey(key)).toBe(true),
  );

  test.each(['context', 'textColor', 'title_tag', 'showLabel', 'salt', 'name'])('%s is none', (key) =>
    expect(isTextKey(key)).toBe(false),
  );

  test('a property under another key is text only if it is a whole sentence', () => {
    expect(isTextProperty('body', 'We bake every day.')).toBe(true);
    expect(isTextProperty('body', 'Times New Roman')).toBe(false);
    expect(isTextProperty('command', 'Rem all the files.')).toBe(false);
    expect(isTextProperty('title', 'config.json')).toBe(false);
  });
});
