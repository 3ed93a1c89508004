/** Runs the examples of every page. reader.ts says what is done with each kind of code block. */
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { needProgram } from '../support/optional.ts';
import { setUpMachine } from './machine.ts';
import { MANUAL, ROOT } from './pages.ts';
import { examplesOf, serveSample, startReader } from './reader.ts';

const needApertium = ({ context }) => needProgram(context, 'apertium');

/** What a page takes for granted. Every page but a guide also has the sample being served. */
const GIVEN = {
  'README.md': needApertium,
  'docs/guides/first-site.md': needApertium,
  'docs/guides/real-service.md': (reader) => {
    needApertium(reader);
    return reader.follow(examplesOf('docs/guides/first-site.md'));
  },
  'docs/guides/translating-an-app.md': needApertium,
  'docs/guides/production.md': setUpMachine,
  'docs/reference/content.md': ({ save }) => ['logo.png', 'manual.pdf'].map((name) => save(name, 'Any bytes')),
  'docs/reference/files.md': ({ folder, save }) => {
    for (const name of ['locales', 'docs', 'index.html']) {
      cpSync(join(ROOT, 'fixtures/app', name), join(folder, name), { recursive: true });
    }
    save('po/app.pot', 'msgid "Save"\nmsgstr ""\n');
  },
};

const shell = (code, output) => [
  { language: 'sh', use: '', code, place: 'Afterwards' },
  { language: 'text', use: 'output', code: output, place: 'Afterwards' },
];

/** Checks of what a page states, and does not show with a command of its own. */
const AFTERWARDS = {
  'docs/guides/real-service.md': (reader) =>
    reader.follow([
      ...shell('curl -s "$PAGE" | jq -r ._alternates.de', '/de/articles/…'),
      ...shell(
        `budget() { sed -i.bak "s/budget: .*/budget: $1/" model/service.yaml && dragoman apply model >&2; }
        budget 100
        api -X PATCH "$B/nodes/site:house?wait=true" -o /dev/null -d '[{"op": "add", "path": "/body", "value": "Come in."}]'
        api -X POST "$B/nodes/site:house/publish" -o /dev/null
        api "$B/nodes/site:house/i18n/status" | jq -c '[.rows[].state] | unique'
        curl -s "$PAGE" | jq -r .body
        budget 1000
        for try in {1..600}; do curl -s "$PAGE" | jq -r .body | grep COME && break; sleep 0.2; done`,
        '["failed"]\nCome in.\nCOME IN.',
      ),
    ]),
  'docs/guides/production.md': async (reader) => {
    const code = `
      PREVIEW=$(api "$B/preview-tokens" -d '{}' | jq -r .token)
      for attempt in 1 2; do visit "\${PAGE%/*}?preview=$PREVIEW" -o /dev/null -w '%header{x-cache} '; done
      head -c 2000000 /dev/zero | api "$B/nodes/$(api "$B/nodes" -d '{}' | jq -r ._doc)/attachments/default" \\
        --data-binary @- -H 'Content-Type: application/octet-stream' -o /dev/null -w '%{http_code}'`;
    await reader.follow(shell(code, 'MISS MISS 200'));
    const log = readFileSync(join(reader.folder, 'var/log/nginx/dragoman.log'), 'utf8');
    expect(log).toContain('"GET /delivery/default/nodes" 200');
    expect(log).not.toContain(reader.env.PREVIEW);

    const whileStopped = `
      api -X PUT "\${B%/repositories/*}/projects/default" -o /dev/null -d '{"delivery": {"public": true, "maxAge": 1}}'
      visit "\${PAGE%/*}" -o /dev/null
      sudo systemctl stop dragoman.service
      while [ "$(visit "\${PAGE%/*}" -o /dev/null -w '%header{x-cache}')" = HIT ]; do sleep 0.2; done
      visit "\${PAGE%/*}" -o /dev/null -w '%header{x-cache} %{http_code}'`;
    await reader.follow(shell(whileStopped, 'STALE 200'));
  },
};

/** Its commands alternate with steps in a browser: see test/integration/console/translators-day.test.ts. */
const IN_A_BROWSER = 'docs/guides/translators-day.md';

for (const { name } of MANUAL) {
  const blocks = examplesOf(name);
  if (blocks.length === 0 || name === IN_A_BROWSER) continue;
  test(name, async (context) => {
    const reader = await startReader(context);
    await GIVEN[name]?.(reader);
    if (!name.startsWith('docs/guides/')) await serveSample(reader);
    await reader.follow(blocks);
    await AFTERWARDS[name]?.(reader);
  });
}
