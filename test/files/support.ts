import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, beforeEach, onTestFinished } from 'vitest';
import { loadConfig } from '../../src/files/config.ts';
import { extractMessages } from '../../src/files/extract/extract.ts';
import { translateFiles } from '../../src/files/run.ts';
import { startGoogle } from '../support/services/google.ts';

/** The stand-in of the running test file. Its `es` is upper case, and other languages get a prefix. */
export let google: Awaited<ReturnType<typeof startGoogle>>;

beforeAll(async () => {
  google = await startGoogle();
});
beforeEach(() => google.reset());
afterAll(() => google.stop());

/** A scratch project with these files; objects are written as JSON. `config: null` leaves the config out. */
export function project(files, config = {}) {
  const root = mkdtempSync(join(tmpdir(), 'dragoman-files-'));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  const at = (path) => join(root, path);
  const app = {
    root,
    has: (path) => existsSync(at(path)),
    bytes: (path) => readFileSync(at(path)),
    read: (path) => readFileSync(at(path), 'utf8'),
    json: (path) => JSON.parse(app.read(path)),
    remove: (path) => rmSync(at(path)),
    edit: (path, from, to) => app.write(path, app.read(path).replace(from, to)),
    write(path, content) {
      const isRaw = typeof content === 'string' || Buffer.isBuffer(content);
      mkdirSync(dirname(at(path)), { recursive: true });
      writeFileSync(at(path), isRaw ? content : `${JSON.stringify(content, null, 2)}\n`);
    },
    configure(settings) {
      const service = { type: 'google', providerConfig: google.providerConfig, retries: 0 };
      app.write('dragoman.config.json', {
        sourceLocale: 'en',
        locales: ['es'],
        service,
        files: ['[locale].json'],
        ...settings,
      });
    },
    /** Changes when any file is written, even with the same bytes. */
    stamp: () =>
      readdirSync(root, { recursive: true }).flatMap((path) => {
        const stats = statSync(at(path));
        return stats.isFile() ? `${path} ${stats.ino} ${stats.mtimeMs}` : [];
      }),
    /** One run; its report also has the texts that were `sent`. */
    async translate(options = {}) {
      const before = google.sent.length;
      const report = await translateFiles(await loadConfig(at('dragoman.config.json')), {
        environment: {},
        ...options,
      });
      return { ...report, sent: google.sent.slice(before).sort() };
    },
    extract: async () => extractMessages(await loadConfig(at('dragoman.config.json'))),
  };
  if (config) app.configure(config);
  for (const [path, content] of Object.entries(files)) app.write(path, content);
  return app;
}

/** A project after its first run. */
export async function translated(files, config = {}) {
  const app = project(files, config);
  await app.translate();
  return app;
}

export const keysOf = (places) => places.map(({ key }) => key);
