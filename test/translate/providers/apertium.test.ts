import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { toPieces, toTagged } from '../../../src/shared/tagged.ts';
import { builtInProviders } from '../../../src/translate/providers/index.ts';
import { needProgram } from '../../support/optional.ts';
import { batchOf, faultOf, translateHtml } from './support.ts';

function open(config = {}) {
  const provider = builtInProviders.apertium.create(config);
  onTestFinished(provider.close);
  return { provider, translate: async (texts, rest) => (await provider.translate(batchOf(texts, rest))).texts };
}

function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'dragoman-apertium-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** Installs an English to Spanish mode that runs `script`. Gives a way to learn the process id of its last run. */
function installMode(script) {
  const folder = scratchFolder();
  const pidFile = join(folder, 'pid');
  mkdirSync(join(folder, 'modes'));
  writeFileSync(join(folder, 'run'), `#!/bin/bash\necho $$ >${pidFile}\n${script}\n`, { mode: 0o755 });
  writeFileSync(join(folder, 'modes/en-es.mode'), `${folder}/run | ${folder}/pass\n`);
  writeFileSync(join(folder, 'pass'), '#!/bin/bash\ncat\n', { mode: 0o755 });
  vi.stubEnv('APERTIUM_DATADIR', folder);
  return () => Number(readFileSync(pidFile, 'utf8'));
}

/** A container may have no process that reaps the dead, so a zombie counts as ended. */
function isAlive(pid) {
  try {
    process.kill(pid, 0);
    return !existsSync('/proc') || !readFileSync(`/proc/${pid}/stat`, 'utf8').includes(') Z ');
  } catch {
    return false;
  }
}

afterEach(() => vi.unstubAllEnvs());

describe('with Apertium installed', () => {
  beforeEach((context) => {
    needProgram(context, 'apertium');
  });

  test('translates for real, and tags follow their words', async () => {
    const cases = {
      'Winter is Coming': 'El invierno está Viniendo',
      'The <1>red</1> car is in <2>the big house</2>.': 'El coche <1>rojo</1> es en <2>la casa grande</2>.',
      'The <1>big <2>red</2> car</1>': 'El <1>coche <2>rojo</2> grande</1>',
      '<1>the red</1> car': 'El coche <1>rojo</1>',
      'Hello <1/>, you have <2/> new messages': 'Hola <1/>, tienes <2/> mensajes nuevos',
      'red &amp; green &lt; blue': 'Rojo &amp; verde &lt; azul',
      No: 'No',
    };
    expect(await open().translate(Object.keys(cases))).toEqual(Object.values(cases));
  });

  test('translates a page through the pipeline', async () => {
    const page = '<p>The <b>red</b> car is in <a href="/x">the big house</a>.</p>';
    const value = '<p>El coche <b>rojo</b> es en <a href="/x">la casa grande</a>.</p>';
    expect(await translateHtml(open().provider, page)).toEqual({ ok: true, value, pseudo: false });
  });

  test.each([
    ['Open <a href="/x">Acme</a> in the red car.', 'Abierto <a href="/x">Acme</a> en el coche rojo.'],
    ['I like the <b>Acme garden</b> today.', 'Me gusta el <b>Acme jardín</b> hoy.'],
  ])('a glossary term stays in its element, and its sentence whole: %s', async (page, expected) => {
    expect((await translateHtml(open().provider, page, [{ term: 'Acme' }])).value).toBe(expected);
  });

  test("picks the mode of the target's region", async () => {
    const { translate } = open();
    expect(await translate(['el color'], { from: 'es-MX', to: 'en-US' })).toEqual(['The color']);
    expect(await translate(['el color'], { from: 'es', to: 'en-GB' })).toEqual(['The colour']);
  });

  test('keeps the sentences of full batches apart when they run side by side', async () => {
    const { provider, translate } = open();
    const numbers = (start) => Array.from({ length: provider.limits.texts }, (_, at) => start + at);
    const batches = await Promise.all([1000, 2000].map((start) => translate(numbers(start).map((n) => `${n} dogs`))));
    expect(batches).toEqual([1000, 2000].map((start) => numbers(start).map((n) => `${n} perros`)));
  });

  test('no character is lost, stalls it or reaches a shell', async () => {
    const { translate } = open();
    const marks = fc.constantFrom(...'\\[]^$/@<>{}~&*#|+`;"\0\n\r\t\uFFFF\uFEFF😀語', '\uD800', '[[', '[0]', '$(id)');
    const sorted = (text) => [...text.replace(/[\p{Script=Latin} ]/gu, '')].sort();
    const property = fc.asyncProperty(
      fc.array(fc.oneof(marks, fc.constantFrom(' red ', 'car', ' '))),
      fc.boolean(),
      async (parts, isBold) => {
        const text = parts.join('');
        const [reply] = await translate([isBold ? `<1>${toTagged([text])}</1>` : toTagged([text])]);
        expect(
          sorted(
            toPieces(reply)
              .filter((piece) => typeof piece === 'string')
              .join(''),
          ),
        ).toEqual(sorted(text));
      },
    );
    await fc.assert(property, { seed: 11, numRuns: 300 });
  });

  test('a run longer than any word passes through', async () => {
    const runs = ['1', '.'].map((character) => character.repeat(9000));
    expect(await open().translate(runs.map((run) => `red ${run}`))).toEqual(runs.map((run) => `Rojo ${run}`));
  });

  test('names a pair that is not installed, or pseudo-localizes it when asked to', async () => {
    const error = await faultOf(open().translate(['Hello'], { to: 'zh' }));
    expect(error).toMatchObject({ fault: 'language', message: expect.stringMatching(/Chinese \(zh\).*en to es/) });
    const { provider, translate } = open({ pseudoFallback: true });
    expect(await translate(['Hello'], { to: 'zh' })).toEqual(['⟦pseudo zh: Héllö⟧']);
    expect(await translate(['Hello'])).toEqual(['Hola']);
    expect(await translate(['Hello'], { to: 'en-GB' })).toEqual(['Hello']);
    expect(['zh', 'es', 'en-GB'].map((to) => provider.isPseudo('en', to))).toEqual([true, false, false]);
  });

  test('a pair that does not start is a setup fault', async () => {
    installMode('echo "Cannot open the dictionary" >&2; exit 1');
    const error = await faultOf(open().translate(['a']));
    expect(error).toMatchObject({ fault: 'setup', message: expect.stringContaining('Cannot open the dictionary') });
  });

  test('half a reply from a dying program is not used', async () => {
    installMode("read -rd ''; printf 'half\\0'");
    expect(await faultOf(open().translate(['a']))).toMatchObject({ fault: 'passing' });
  });

  test('one set of processes serves every call, and closing ends them', async () => {
    const lastPid = installMode('cat');
    const { provider, translate } = open();
    await translate(['a']);
    const pid = lastPid();
    await translate(['b']);
    expect(lastPid()).toBe(pid);
    expect(isAlive(pid)).toBe(true);
    await provider.close();
    await expect.poll(() => isAlive(pid)).toBe(false);
  });

  test.each([
    ['has nothing more to do', ''],
    ['is killed', "process.kill(process.pid, 'SIGKILL');"],
  ])('no process stays when Node %s', async (_, ending) => {
    const lastPid = installMode('cat');
    const program = `
      const { builtInProviders } = await import('${new URL('../../../src/translate/providers/index.ts', import.meta.url)}');
      const batch = { from: 'en', to: 'es', items: [{ text: 'a' }], signal: new AbortController().signal };
      await builtInProviders.apertium.create({}).translate(batch);
      ${ending}`;
    await once(
      spawn(process.execPath, ['--import', 'tsx', '--input-type=module', '--eval', program], { stdio: 'inherit' }),
      'exit',
    );
    const pid = lastPid();
    await expect.poll(() => isAlive(pid)).toBe(false);
  });

  test('an abort ends processes that hang, and the next call starts new ones', async () => {
    const lastPid = installMode('[ -e "$0.ran" ] && exec cat; touch "$0.ran"; sleep 600');
    const { translate } = open();
    const deadline = new AbortController();
    const fault = faultOf(translate(['a'], { signal: deadline.signal }));
    await expect.poll(() => existsSync(join(process.env.APERTIUM_DATADIR, 'run.ran'))).toBe(true);
    deadline.abort();
    expect(await fault).toMatchObject({ fault: 'passing' });
    await expect.poll(() => isAlive(lastPid())).toBe(false);
    expect(await translate(['b'])).toEqual(['b']);
  });
});

test('without Apertium, it says how to install it, or pseudo-localizes when asked to', async () => {
  vi.stubEnv('PATH', scratchFolder());
  const error = await faultOf(open().translate(['Hello']));
  expect(error).toMatchObject({ fault: 'setup', message: expect.stringContaining('apt install apertium') });
  const { provider, translate } = open({ pseudoFallback: true });
  expect(await translate(['Hello'])).toEqual(['⟦pseudo es: Héllö⟧']);
  expect(provider.isPseudo('en', 'es')).toBe(true);
});
