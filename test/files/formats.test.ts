import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { kindOf, openDocument } from '../../src/files/formats/index.ts';
import { decodeFile } from '../../src/files/text-file.ts';
import { keysOf, project, translated } from './support.ts';

const lines = (entries, line) => Object.entries(entries).map(([key, text]) => line(key, text));
const xml = (root, children) =>
  `<?xml version="1.0" encoding="utf-8"?>\n<${root}>\n${children.join('\n')}\n</${root}>\n`;

/** For each format: its extension, a file with these plain texts, a comment, and a file that is not valid. */
const FORMATS = {
  JSON: {
    extension: 'json',
    file: (all) => `${JSON.stringify(all, null, 2)}\n`,
    comment: '// Ours',
    broken: '{\n"a" 1}',
  },
  YAML: {
    extension: 'yml',
    file: (all) => lines(all, (key, text) => `${key}: ${text}\n`).join(''),
    comment: '# Ours',
    broken: 'a: b\nc: [',
  },
  TOML: {
    extension: 'toml',
    file: (all) => lines(all, (key, text) => `${key} = "${text}"\n`).join(''),
    comment: '# Ours',
    broken: 'a = "b"\nc = d',
  },
  ARB: {
    extension: 'arb',
    file: (all) => `${JSON.stringify(all, null, 2)}\n`,
    comment: '"@@x-by": "Ours",',
    broken: '{\n"a" 1}',
  },
  Android: {
    extension: 'xml',
    format: 'android',
    file: (all) =>
      xml(
        'resources',
        lines(all, (key, text) => `    <string name="${key}">${text}</string>`),
      ),
    comment: '<color name="ours">#fff</color>',
    broken: '<resources>\n<string name="a">b</resources>',
  },
  '.strings': {
    extension: 'strings',
    file: (all) => lines(all, (key, text) => `"${key}" = "${text}";\n`).join(''),
    comment: '/* Ours */',
    broken: '"a" = "b";\n"c" "d";',
  },
  '.properties': {
    extension: 'properties',
    file: (all) => lines(all, (key, text) => `${key} = ${text}\n`).join(''),
    comment: '! Ours',
    broken: 'a=b\nc=\\u00g',
  },
  '.resx': {
    extension: 'resx',
    file: (all) =>
      xml(
        'root',
        lines(all, (key, text) => `  <data name="${key}" xml:space="preserve"><value>${text}</value></data>`),
      ),
    comment: '<!-- Ours -->',
    broken: '<root>\n<data name="a"><value>&nope;</value></data></root>',
  },
};

describe.each(Object.entries(FORMATS))('%s', (_, { extension, format, file, comment, broken }) => {
  const [en, es] = [`en.${extension}`, `es.${extension}`];
  const config = { files: [{ include: `[locale].${extension}`, format }] };
  const commented = (text) => text.replace(/^( *).*Puerta/m, `$1${comment}\n$&`);

  test('a new target is laid out like its source, and a second run does nothing', async () => {
    const app = await translated({ [en]: file({ door: 'Door', hello: 'Hello %s, and {0}' }) }, config);
    expect(app.read(es)).toBe(file({ door: 'DOOR', hello: 'HELLO %s, AND {0}' }));
    expect(await app.translate()).toMatchObject({ ok: true, sent: [], written: [] });
    expect(await app.translate({ mode: 'check' })).toMatchObject({ ok: true });
  });

  test("a person's target keeps its texts, order and comments as keys come and go", async () => {
    const source = file({ first: 'First', door: 'Door', lamp: 'Lamp', roof: 'Roof' });
    const app = project(
      { [en]: source, [es]: commented(file({ gone: 'Ido', roof: 'Techo', door: 'Puerta' })) },
      config,
    );
    const report = await app.translate({ prune: true });
    expect([report.sent, keysOf(report.obsolete)]).toEqual([['First', 'Lamp'], ['gone']]);
    expect(app.read(es)).toBe(commented(file({ first: 'FIRST', roof: 'Techo', door: 'Puerta', lamp: 'LAMP' })));
    app.write(en, source.replace('Door', 'Gate').replace('Lamp', 'Light'));
    expect(keysOf((await app.translate()).stale)).toEqual(['door']);
    expect(app.read(es)).toBe(commented(file({ first: 'FIRST', roof: 'Techo', door: 'Puerta', lamp: 'LIGHT' })));
  });

  test('a key that only the target has stays, while one that the source had goes with it', async () => {
    const app = project(
      { [en]: file({ door: 'Door', lamp: 'Lamp' }), [es]: file({ own: 'Mío', door: 'Puerta' }) },
      config,
    );
    expect(keysOf((await app.translate()).extra)).toEqual(['own']);
    expect(app.read(es)).toBe(file({ own: 'Mío', door: 'Puerta', lamp: 'LAMP' }));
    app.write(en, file({ lamp: 'Lamp' }));
    expect(keysOf((await app.translate()).obsolete)).toEqual(['door']);
    expect(app.read(es)).toBe(file({ own: 'Mío', lamp: 'LAMP' }));
    expect(await app.translate({ mode: 'check' })).toMatchObject({ ok: true });
  });

  test.each([
    ['UTF-8', (text) => Buffer.from(text)],
    ['UTF-16', (text) => Buffer.from(text, 'utf16le')],
  ])('%s with a byte-order mark and CRLF stays so', async (_, encode) => {
    const saved = (all) => encode(`\ufeff${file(all).replaceAll('\n', '\r\n')}`);
    const app = await translated({ [en]: saved({ a: 'Day', b: 'Café' }), [es]: saved({ a: 'Día' }) }, config);
    expect(app.bytes(es)).toEqual(saved({ a: 'Día', b: 'CAFÉ' }));
  });

  test('a broken file is named with its line, and nothing is written', async () => {
    const app = project({ [en]: file({ a: 'Day' }), [es]: broken }, config);
    await expect(app.translate()).rejects.toThrow(`${es}:2:`);
    expect(app.read(es)).toBe(broken);
  });

  test('any text reads back as it was written', () => {
    const read = (path, text) => decodeFile(path, Buffer.from(text));
    const source = read(en, file({ a: 'One', b: 'Two' }));
    const open = (target) =>
      openDocument(kindOf(en, format), {
        source,
        target,
        from: 'en',
        to: 'es',
        configLocale: 'es',
        isGenerated: () => false,
      });
    const piece = fc.constantFrom(...' \n\t\r\\"\'<>&@?#!=:;%{}[],añ😀', '/*', '-->', ']]>', '\\u0041', '&amp;', '"""');
    const text = fc.array(piece, { minLength: 1 }).map((pieces) => pieces.join(''));
    const property = fc.property(text, text, fc.boolean(), (a, b, isNew) => {
      // Two apostrophes in a resource bundle are one to its reader.
      fc.pre(extension !== 'properties' || !`${a} ${b}`.includes("''"));
      const values = new Map(Object.entries({ a, b }));
      const written = open(isNew ? undefined : read(es, file({ b: 'Dos' }))).write(values);
      expect(open(read(es, written)).existing).toEqual(values);
    });
    fc.assert(property, { seed: 18, numRuns: 150 });
  });
});

/** Translates one source, over the target if one is given, and returns the result. The next run must do nothing. */
async function translate(extension, source, { locale = 'es', target, format, prune } = {}) {
  const files = { [`en.${extension}`]: source, ...(target && { [`${locale}.${extension}`]: target }) };
  const app = project(files, { locales: [locale], files: [{ include: `[locale].${extension}`, format }] });
  const report = await app.translate({ prune });
  expect(report.failed).toEqual([]);
  expect(await app.translate({ mode: 'check' })).toMatchObject({ missing: [], outdated: [], obsolete: [] });
  return { ...report, app, text: app.read(`${locale}.${extension}`) };
}

describe('Android', () => {
  const android = (body, options) => translate('xml', body, { ...options, format: 'android' });
  const XLIFF = 'xmlns:xliff="urn:oasis:names:tc:xliff:document:1.2"';

  test.each([
    ['It\\\'s \\"late\\"\\nnow', 'IT\\\'S \\"LATE\\"\\nNOW'],
    ['"It\'s  wide "', "IT\\'S \\u0020WIDE\\u0020"],
    ['\n  Salt &amp;\n  pepper\n', 'SALT &amp; PEPPER'],
    ['Tap <b>here</b> &amp; wait', 'TAP <b>HERE</b> &amp; WAIT'],
    ['Tap &lt;b>here&lt;/b>', 'TAP &lt;b&gt;HERE&lt;/b&gt;'],
    ['<![CDATA[Tap <a href=\\"/a\\">here</a>]]>', '<![CDATA[TAP <a href=\\"/a\\">HERE</a>]]>'],
    ['Use <xliff:g id="app">Tides</xliff:g> now', 'USE <xliff:g id="app">Tides</xliff:g> NOW'],
    ['Got %1$,d on %2$tB', 'GOT %1$,d ON %2$tB'],
    ['@string/other', '@string/other'],
  ])('%j', async (source, wanted) => {
    const file = (text) => `<resources ${XLIFF}><string name="a">${text}</string></resources>`;
    expect((await android(file(source))).text).toBe(file(wanted));
  });

  test('plurals get the forms of the language, arrays stay whole, and other resources are left out', async () => {
    const plurals = (forms) =>
      `  <plurals name="a">\n${lines(forms, (key, text) => `    <item quantity="${key}">${text}</item>\n`).join('')}  </plurals>`;
    const array = (text) => `  <string-array name="a"><item>@string/b</item><item>${text}</item></string-array>`;
    const others = ['  <string name="b" translatable="false">Tides</string>', '  <dimen name="c">4dp</dimen>'];
    const source = xml('resources', [...others, plurals({ one: '%d boat', other: '%d boats' }), array('Sail')]);
    const { text, sent } = await android(source, { locale: 'pl' });
    expect(sent).toEqual(expect.arrayContaining(['1 boat', '3 boats', '5 boats']));
    const many = '[pl] %d boats';
    expect(text).toBe(
      xml('resources', [plurals({ one: '[pl] %d boat', few: many, many, other: many }), array('[pl] Sail')]),
    );
  });

  test('a target declares the namespace and the entities of a new string', async () => {
    const doctype = '<!DOCTYPE resources [<!ENTITY app "Tides">]>\n';
    const string = (text) => `\n<string name="a">${text} &app; <xliff:g>%s</xliff:g></string>`;
    const { text } = await android(`${doctype}<resources ${XLIFF}>${string('Open')}\n</resources>`, {
      target: '<resources/>',
    });
    expect(text).toBe(`${doctype}<resources ${XLIFF}>${string('OPEN')}\n</resources>`);
  });

  test('a region or a script is spelled as Android wants it', async () => {
    const files = [{ include: '**/values-[locale]/strings.xml', source: '**/values/strings.xml' }];
    const app = project(
      { 'app/values/strings.xml': FORMATS.Android.file({ a: 'Day' }) },
      { locales: ['pt-BR', 'zh-Hans'], files },
    );
    expect((await app.translate()).written).toEqual([
      'app/values-b+zh+Hans/strings.xml',
      'app/values-pt-rBR/strings.xml',
    ]);
  });
});

test('.strings: escapes, short entries, and a key that is there twice', async () => {
  const { text } = await translate(
    'strings',
    '// Head\n\n/* A verb */\nopen="Open \\"%@\\"\\n%1$lu caf\\U00e9s"; // Menu\n"Close";\n"a" = "Old";\n"a" = "New";',
  );
  expect(text).toBe(
    '// Head\n\n/* A verb */\nopen="OPEN \\"%@\\"\\n%1$lu CAFÉS"; // Menu\n"Close" = "CLOSE";\n"a" = "NEW";',
  );
});

describe('.properties', () => {
  test('escapes, continued lines and the apostrophes of MessageFormat', async () => {
    const { text, sent } = await translate(
      'properties',
      "a\\ b:Caf\\u00e9 \\\n   menu\nc It''s {0}\nd=It's late\nempty\n",
    );
    expect(text).toBe("a\\ b:CAF\\u00C9 MENU\nc IT''S {0}\nd=IT'S LATE\nempty\n");
    expect(sent.join()).not.toContain("''");
  });

  test('ISO 8859-1 stays, with escapes for what it lacks', async () => {
    const target = Buffer.from('a=Día\n', 'latin1');
    const { app } = await translate('properties', 'a=Day\nb=Café Łódź\n', { target });
    expect(app.bytes('es.properties').toString('latin1')).toBe('a=Día\nb=CAFÉ \\u0141ÓD\\u0179\n');
  });

  test('a source with nothing but a comment deletes no translation', async () => {
    await expect(translate('properties', '# See the default bundle\n', { target: 'a=Día\n' })).rejects.toThrow(
      'keys with',
    );
  });

  test.each([
    [' b=Dos', ' a=ONE\nb=Dos'],
    ['# Ours\n', '# Ours\na=ONE\nb=TWO\n'],
    ['# Licence\n\nb=Dos\n', '# Licence\na=ONE\n\nb=Dos\n'],
  ])('a key goes at the top of %j', async (target, wanted) => {
    expect((await translate('properties', 'a=One\nb=Two\n', { target })).text).toBe(wanted);
  });

  test('a choice is reported', async () => {
    const { warnings } = await translate('properties', 'a=Found {0,choice,0#none|1#one}\n');
    expect(warnings).toEqual([expect.stringContaining('choice of "a"')]);
  });
});

test('.resx: the header and comments are copied, and designer data is not', async () => {
  const header = '  <resheader name="version"><value>2.0</value></resheader>';
  const data = (name, text, comment) =>
    `  <data name="${name}">\n    <value>${text}</value>\n    <comment>${comment}</comment>\n  </data>`;
  const designer = [
    '  <data name="a.Size" type="System.Drawing.Size"><value>1, 2</value></data>',
    data('&gt;&gt;a.Name', 'okButton', ''),
  ];
  const { text } = await translate(
    'resx',
    xml('root', [header, ...designer, data('a', 'Pay {0:C2} &amp; go', 'A verb'), data('b', 'Tides', '{Locked}')]),
  );
  expect(text).toBe(xml('root', [header, data('a', 'PAY {0:C2} &amp; GO', 'A verb'), data('b', 'Tides', '{Locked}')]));
});

test('.resx: an access key stays out of its word', async () => {
  const file = (...texts) =>
    xml(
      'root',
      texts.map((text, at) => `<data name="${at ? at : 'exit.Text'}"><value>${text}</value></data>`),
    );
  const { text, sent } = await translate('resx', file('E&amp;xit', '&amp;Open', 'R&amp;D team', 'Save (&amp;Q)...'));
  expect(sent).toEqual(expect.arrayContaining(['Exit', 'Open']));
  expect(text).toBe(file('E&amp;XIT', '&amp;OPEN', 'R&amp;D TEAM', 'SAVE (&amp;Q)...'));
});

describe('TOML', () => {
  test('tables, arrays and kinds of string', async () => {
    const file = (up) =>
      `size = 3\nday = 2020-01-02\nlist = [\n  "${up('Left')}", # Port\n  '${up('Right')}',\n]\n\n[a.b]\nc = { d = "${up('Door')}" }\n\n[[step]]\ne = """\n${up('Go on.\nStop.')}"""\n`;
    expect((await translate('toml', file(String))).text).toBe(file((text) => text.toUpperCase()));
  });

  test("go-i18n's plurals and descriptions; a person's short form stays above the tables", async () => {
    const source =
      '[cats]\ndescription = "Pets"\none = "{{.Count}} cat"\nother = "{{.Count}} cats"\n\n[home]\nother = "Home"\n';
    const { text, sent } = await translate('toml', source, { locale: 'pl', target: 'home = "Dom"\n' });
    const forms = ['few', 'many', 'other'].map((form) => `${form} = "[pl] {{.Count}} cats"\n`).join('');
    expect(text).toBe(`home = "Dom"\n[cats]\ndescription = "Pets"\none = "[pl] {{.Count}} cat"\n${forms}`);
    expect(sent).not.toContain('Pets');
  });
});

describe('ARB', () => {
  const meta = { description: 'A greeting', placeholders: { who: { type: 'String' } } };

  test('the locale is set, and metadata is copied and never sent', async () => {
    const { text, sent } = await translate('arb', { '@@locale': 'en', hi: 'Hello', '@hi': meta }, { locale: 'pt-BR' });
    expect(JSON.parse(text)).toEqual({ '@@locale': 'pt_BR', hi: expect.stringMatching(/\] Hello$/), '@hi': meta });
    expect(sent).toEqual(['Hello']);
  });

  test("a target's own metadata stays, and goes with its message", async () => {
    const target = { hi: 'Hola', '@hi': { x: 'Mío' }, bye: 'Adiós', old: 'Viejo', '@old': {} };
    const { text } = await translate(
      'arb',
      { hi: 'Hello', '@hi': meta, bye: 'Bye', '@bye': meta },
      { target, prune: true },
    );
    expect(JSON.parse(text)).toEqual({ hi: 'Hola', '@hi': { x: 'Mío' }, bye: 'Adiós' });
  });

  test('a message may be repeated exactly', async () => {
    expect((await translate('arb', '{"a": "Day", "@a": {}, "a": "Day", "@a": {}}')).text).toBe(
      '{"a": "DAY", "@a": {}}',
    );
  });

  test('an apostrophe is plain text', async () => {
    const { text } = await translate('arb', { a: "Open '{name}' now", b: "{n, plural, other {It's '{name}' again}}" });
    expect(JSON.parse(text).a).toBe("OPEN '{name}' NOW");
    expect(JSON.parse(text).b).toContain("other {IT'S '{name}' AGAIN}");
  });
});

describe('String Catalogs', () => {
  const unit = (value, state = 'translated') => ({ stringUnit: { state, value } });
  const plural = (forms) => ({
    variations: { plural: Object.fromEntries(lines(forms, (key, text) => [key, unit(text)])) },
  });
  const catalog = (strings) =>
    `${JSON.stringify({ sourceLanguage: 'en', strings, version: '1.0' }, null, 2).replaceAll('": ', '" : ')}\n`;
  const config = { locales: ['es', 'de'], files: ['*.xcstrings'] };

  test('every locale goes into the one file, as Xcode lays it out', async () => {
    const kept = { '%@': {}, Tides: { shouldTranslate: false } };
    const fr = unit('Porte', 'needs_review');
    const app = await translated(
      {
        'a.xcstrings': catalog({
          ...kept,
          Door: { comment: 'Of a house', localizations: { es: unit('Door', 'new'), fr } },
          Roof: {},
        }),
      },
      config,
    );
    const Door = { comment: 'Of a house', localizations: { de: unit('[de] Door'), es: unit('DOOR'), fr } };
    expect(app.read('a.xcstrings')).toBe(
      catalog({ ...kept, Door, Roof: { localizations: { de: unit('[de] Roof'), es: unit('ROOF') } } }),
    );
    expect(await app.translate()).toMatchObject({ ok: true, sent: [], written: [] });
  });

  test("plurals, devices and substitutions; a person's own plural stays", async () => {
    const substitution = (forms) => ({
      ...unit('%#@n@'),
      substitutions: { n: { argNum: 1, formatSpecifier: 'lld', ...plural(forms) } },
    });
    const devices = (mac, other) => ({ variations: { device: { mac: unit(mac), other: unit(other) } } });
    const own = plural({ one: '%lld Sitz', other: '%lld Sitze' });
    const strings = {
      boats: { localizations: { en: substitution({ one: '%arg boat', other: '%arg boats' }) } },
      tap: { localizations: { en: devices('Click', 'Tap') } },
      'Seats: %lld': { localizations: { de: own } },
    };
    const app = await translated({ 'a.xcstrings': catalog(strings) }, config);
    const after = app.json('a.xcstrings').strings;
    expect(after.boats.localizations.es).toEqual(
      substitution({ one: '%arg BOAT', many: '%arg BOATS', other: '%arg BOATS' }),
    );
    expect(after.tap.localizations.es).toEqual(devices('CLICK', 'TAP'));
    expect(after['Seats: %lld'].localizations).toEqual({ de: own, es: unit('SEATS: %lld') });
    expect(await app.translate({ mode: 'check' })).toMatchObject({ ok: true });
  });

  test('a changed source is translated again, and a hand edit becomes stale', async () => {
    const app = await translated({ 'a.xcstrings': catalog({ a: { localizations: { en: unit('Door') } } }) }, config);
    app.edit('a.xcstrings', 'DOOR', 'Puerta');
    app.edit('a.xcstrings', '"Door"', '"Gate"');
    expect((await app.translate()).stale).toEqual([{ file: 'a.xcstrings', locale: 'es', key: 'a' }]);
    expect(app.json('a.xcstrings').strings.a.localizations).toEqual({
      de: unit('[de] Gate'),
      en: unit('Gate'),
      es: unit('Puerta'),
    });
  });
});
