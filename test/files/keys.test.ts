import { describe, expect, test } from 'vitest';
import { google, keysOf, project, translated } from './support.ts';

describe('only what changed', () => {
  test('a run with nothing changed sends nothing, needs no key and rewrites no file', async () => {
    const app = await translated({ 'en.json': { a: 'Open', n: 1, list: ['One. Two.'] } });
    app.configure({ service: { type: 'google', providerConfig: { apiKey: `\${UNSET}`, endpoint: google.endpoint } } });
    const before = app.stamp();
    expect(await app.translate()).toMatchObject({ ok: true, sent: [], written: [] });
    expect(app.stamp()).toEqual(before);
  });

  test('a changed value costs its changed sentences', async () => {
    const app = await translated({ 'en.json': { a: 'Open it.', b: 'Stay here. Go there.' } });
    app.write('en.json', { a: 'Open it. Then wait.', b: 'Stay here. Go home.' });
    expect((await app.translate()).sent).toEqual(['Go home.', 'Then wait.']);
    expect(app.json('es.json')).toEqual({ a: 'OPEN IT. THEN WAIT.', b: 'STAY HERE. GO HOME.' });
  });

  test('deleted keys go, and a renamed key keeps its translation, even a hand edit', async () => {
    const app = await translated({ 'en.json': { a: 'Open', b: 'Close', c: 'Gone' } });
    app.edit('es.json', 'CLOSE', 'Cerrar');
    app.write('en.json', { door: { open: 'Open', close: 'Close' } });
    expect((await app.translate()).sent).toEqual([]);
    expect(app.json('es.json')).toEqual({ door: { open: 'OPEN', close: 'Cerrar' } });
    expect(app.read('dragoman.lock')).not.toContain('Gone');
  });

  test('translations follow the items of a list that shifts', async () => {
    const app = await translated({ 'en.json': { steps: ['Wash', 'Dry'] } });
    app.edit('es.json', 'WASH', 'Lavar');
    app.write('en.json', { steps: ['Sort', 'Wash', 'Dry'] });
    expect(await app.translate()).toMatchObject({ sent: ['Sort'], stale: [] });
    expect(app.json('es.json').steps).toEqual(['SORT', 'Lavar', 'DRY']);
  });

  test('a list that a person shifted in both files is left alone', async () => {
    const app = await translated({ 'en.json': { steps: ['Wash', 'Dry'] } });
    app.write('en.json', { steps: ['Sort', 'Wash', 'Dry'] });
    app.write('es.json', { steps: ['Ordenar', 'WASH', 'DRY'] });
    expect(await app.translate()).toMatchObject({ sent: [], stale: [], written: [] });
  });

  test('renamed and repeated plurals keep each form apart', async () => {
    google.replace('3 files', '3 pliki');
    google.replace('5 files', '5 plików');
    const plural = (name) => ({ [`${name}_one`]: '{{count}} file', [`${name}_other`]: '{{count}} files' });
    const app = await translated({ 'en.json': plural('a') }, { locales: ['pl'] });
    for (const source of [plural('b'), { ...plural('b'), ...plural('c') }]) {
      app.write('en.json', source);
      expect((await app.translate()).sent).toEqual([]);
    }
    expect(app.json('pl.json')).toMatchObject({
      b_few: '{{count}} pliki',
      c_few: '{{count}} pliki',
      c_many: '{{count}} plików',
    });
  });

  test('a new context, glossary term or exclusion redoes the keys that it concerns', async () => {
    const app = await translated({ 'en.json': { a: 'Book', b: 'Use Acme', c: 'dark', d: 'Other' } });
    app.configure({
      glossary: ['Acme'],
      files: [{ include: '[locale].json', context: { a: 'A verb' }, excludePaths: ['c'] }],
    });
    expect((await app.translate()).sent).toHaveLength(2);
    expect(app.json('es.json')).toEqual({ a: 'BOOK', b: 'USE Acme', c: 'dark', d: 'OTHER' });
    expect(app.read('dragoman.lock')).toContain('"source":"Book","context":"A verb"');
  });

  test('a real service replaces pseudo-localization, and not the reverse', async () => {
    const app = await translated({ 'en.json': { a: 'Open' } }, { service: { type: 'pseudo' } });
    for (const settings of [{}, { service: { type: 'pseudo' } }]) {
      app.configure(settings);
      await app.translate();
      expect(app.json('es.json')).toEqual({ a: 'OPEN' });
    }
  });

  test('a run for one locale leaves the others as they are', async () => {
    const app = await translated({ 'en.json': { a: 'Open' } }, { locales: ['es', 'pt_BR'] });
    app.write('en.json', { a: 'Shut' });
    expect((await app.translate({ locales: ['pt-br'] })).written).toEqual(['pt_BR.json']);
    expect(await app.translate()).toMatchObject({ written: ['es.json'], stale: [] });
  });
});

describe('people win', () => {
  test('existing translations are adopted; blanks and a copy of the source are not', async () => {
    const source = { a: 'Open', b: 'Close', ok: 'Okay' };
    const app = project(
      { 'en.json': source, 'es.json': { a: 'Abrir', b: '', ok: 'Okay' }, 'de.json': source },
      { locales: ['es', 'de'] },
    );
    expect((await app.translate()).adopted).toBe(2);
    expect(app.json('es.json')).toEqual({ a: 'Abrir', b: 'CLOSE', ok: 'Okay' });
    expect(app.json('de.json').a).toBe('[de] Open');
  });

  test('a translation that nests dotted keys is adopted', async () => {
    const app = await translated({ 'en.json': { 'a.b': 'Open', c: 'Close' }, 'es.json': { a: { b: 'Abrir' } } });
    expect(app.json('es.json')).toEqual({ 'a.b': 'Abrir', c: 'CLOSE' });
  });

  async function withStaleEdit() {
    const app = await translated({ 'en.json': { a: 'Open' } });
    app.write('es.json', { a: 'Abrir' });
    app.write('en.json', { a: 'Open now' });
    const report = await app.translate();
    expect(report).toMatchObject({ ok: true, sent: [], stale: [{ file: 'es.json', key: 'a' }] });
    return app;
  }

  test('a hand edit is kept and stays stale, also under a new name', async () => {
    const app = await withStaleEdit();
    expect((await app.translate({ mode: 'check' })).ok).toBe(false);
    app.write('en.json', { b: 'Open now' });
    expect(keysOf((await app.translate()).stale)).toEqual(['b']);
    expect(app.json('es.json')).toEqual({ b: 'Abrir' });
  });

  test.each([
    ['editing it again', (app) => app.write('es.json', { a: 'Abrir ya' }), {}, 'Abrir ya'],
    ['deleting it', (app) => app.write('es.json', {}), {}, 'OPEN NOW'],
    ['taking the change back', (app) => app.write('en.json', { a: 'Open' }), {}, 'Abrir'],
    ['accept', () => {}, { accept: true }, 'Abrir'],
    ['force', () => {}, { force: true }, 'OPEN NOW'],
  ])('a stale edit is settled by %s', async (_, act, options, expected) => {
    const app = await withStaleEdit();
    act(app);
    await app.translate(options);
    expect(app.json('es.json').a).toBe(expected);
    expect((await app.translate({ mode: 'check' })).ok).toBe(true);
  });

  test('an override wins over hand edits and force, is never sent, and ends when it is removed', async () => {
    const app = project({
      'en.json': { a: { b: 'Open', c: 'Close' } },
      'es.json': { a: { b: 'Abre' } },
      'es-overrides.json': { 'a.b': 'Abrir', x: 'y' },
    });
    expect(await app.translate({ force: true })).toMatchObject({
      sent: ['Close'],
      warnings: [expect.stringContaining('"x"')],
    });
    expect(app.json('es.json').a.b).toBe('Abrir');
    app.remove('es-overrides.json');
    await app.translate();
    expect(app.json('es.json').a.b).toBe('OPEN');
  });
});

describe('the lock', () => {
  test('is sorted, whatever the order of keys and locales', async () => {
    const one = await translated({ 'en.json': { b: 'Two. More.', a: 'One' } }, { locales: ['es', 'de'] });
    const other = await translated({ 'en.json': { a: 'One', b: 'Two. More.' } }, { locales: ['de', 'es'] });
    const lines = one.read('dragoman.lock').split('\n').filter(Boolean);
    expect(lines).toEqual(lines.toSorted());
    expect(other.read('dragoman.lock')).toBe(one.read('dragoman.lock'));
  });

  test('remembers a locale that leaves the config, until its file is deleted', async () => {
    const app = await translated({ 'en.json': { a: 'Open' } }, { locales: ['es', 'de', 'fr'] });
    app.configure({});
    app.remove('fr.json');
    await app.translate();
    expect(app.read('dragoman.lock').match(/\w+(?=":"machine)/g)).toEqual(['de', 'es']);
  });

  test('mends a merge conflict and a last line that was cut short', async () => {
    const app = await translated({ 'en.json': { a: 'Open' } });
    const theirs = app.read('dragoman.lock');
    app.write('en.json', { a: 'Shut' });
    await app.translate();
    const ours = app.read('dragoman.lock');
    app.write('dragoman.lock', `<<<<<<< HEAD\n${ours}=======\n${theirs}>>>>>>> other\n{"locale":"e`);
    expect(await app.translate()).toMatchObject({ sent: [], stale: [] });
    expect(app.read('dragoman.lock')).toBe(ours);
  });
});

describe('failure', () => {
  test('a locale that fails holds up no other, and gets no file', async () => {
    const app = project({ 'en.json': { a: 'Open', n: 1 } }, { locales: ['tlh', 'es'] });
    expect(await app.translate()).toMatchObject({
      ok: false,
      written: ['es.json'],
      failed: [{ file: 'tlh.json', key: 'a' }],
    });
    expect(app.has('tlh.json')).toBe(false);
  });

  test('a key that fails keeps its last translation, and an item holds its place in the list', async () => {
    const app = await translated({ 'en.json': { a: 'Open', list: ['Wash'] } });
    app.write('en.json', { a: 'Shut', b: 'New', list: ['Sort', 'Wash'] });
    google.fail(503);
    expect(keysOf((await app.translate()).failed).sort()).toEqual(['a', 'b', 'list.0']);
    expect(app.json('es.json')).toEqual({ a: 'OPEN', list: ['Sort', 'WASH'] });
    google.recover();
    await app.translate();
    expect(app.json('es.json')).toEqual({ a: 'SHUT', b: 'NEW', list: ['SORT', 'WASH'] });
  });

  test('the sentences of an unfinished value are paid for once', async () => {
    const service = (budget) => ({ service: { type: 'google', providerConfig: google.providerConfig, budget } });
    const app = project({ 'en.json': { a: 'First one. Second one.' } }, service(12));
    expect(await app.translate()).toMatchObject({ ok: false, sent: ['First one.'] });
    expect(await app.translate()).toMatchObject({ ok: true, sent: ['Second one.'] });
  });

  test('a fallback takes over', async () => {
    google.fail(503);
    const service = { type: 'google', providerConfig: google.providerConfig, retries: 0, fallback: { type: 'pseudo' } };
    const app = await translated({ 'en.json': { a: 'Open' } }, { service });
    expect(app.json('es.json').a).toContain('pseudo');
    google.recover();
    await app.translate();
    expect(app.json('es.json').a).toBe('OPEN');
  });

  test('a file that a person saves during the run is not overwritten', async () => {
    const app = project({ 'en.json': { a: 'Open', b: 'Close' } });
    const release = google.hold();
    const running = app.translate();
    await expect.poll(() => google.requests).toBe(1);
    app.write('es.json', { a: 'Abrir' });
    release();
    expect((await running).ok).toBe(false);
    expect((await app.translate()).sent).toEqual([]);
    expect(app.json('es.json')).toEqual({ a: 'Abrir', b: 'CLOSE' });
  });
});

test('pseudo-localization counts a sentence once, as the estimate does, however late it comes again', async () => {
  const texts = Array.from({ length: 1500 }, (_, at) => [`key${at}`, `Line <b>${at % 1499}</b> of ${at % 1499}`]);
  const app = project({ 'en.json': Object.fromEntries(texts) }, { service: { type: 'pseudo' } });
  const { characters } = await app.translate({ mode: 'dry-run' });
  expect(await app.translate()).toMatchObject({ characters });
});

test("a writing direction becomes the target's, and is not sent", async () => {
  const app = project({ 'en.json': { meta: { dir: 'ltr' }, hint: 'ltr' } }, { locales: ['ar', 'es'] });
  expect((await app.translate()).sent).toEqual([]);
  expect(app.json('ar.json')).toEqual({ meta: { dir: 'rtl' }, hint: 'ltr' });
  expect(app.json('es.json')).toEqual({ meta: { dir: 'ltr' }, hint: 'ltr' });
});
