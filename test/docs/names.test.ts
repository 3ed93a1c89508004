/** Whatever the docs name must exist. */
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { createProgram } from '../../src/cli/program.ts';
import { startServer } from '../support/server.ts';
import { fullPath, MANUAL, PAGES, ROOT } from './pages.ts';

/** `find` gives the things of one kind that a page names. There must be some, and `exists` must know them all. */
function expectAll(pages, find, exists) {
  const named = pages.flatMap((page) => find(page).map((thing) => ({ page, thing })));
  expect(named).not.toEqual([]);
  const unknown = named.filter(({ page, thing }) => !exists(thing, page));
  expect(unknown.map(({ page, thing }) => `${page.name}: ${thing}`)).toEqual([]);
}

/** A page's code spans, and the lines of its shell examples. */
function codeOf({ spans, blocks }) {
  return [...spans, ...blocks.flatMap(({ language, code }) => (language === 'sh' ? code.split('\n') : []))];
}

const flagsIn = (text) => text.match(/(?<![\w-])--[a-z][\w-]*/g) ?? [];

/** The flags of each command that has no subcommands, such as `dragoman user add`. */
function flagsByCommand(command = createProgram(), name = command.name()) {
  if (command.commands.length > 0) return command.commands.flatMap((it) => flagsByCommand(it, `${name} ${it.name()}`));
  return [
    [
      name,
      flagsIn(
        command
          .helpInformation()
          .match(/^ {2}-.*? {2}/gm)
          .join(' '),
      ),
    ],
  ];
}

test('links and their anchors', () => {
  expectAll(
    PAGES,
    ({ links }) => links.filter((link) => !/^https?:/.test(link)),
    (link, page) => {
      const [file, anchor] = link.split('#');
      const target = file ? join(dirname(page.name), file) : page.name;
      if (!anchor) return existsSync(join(ROOT, target));
      return PAGES.find(({ name }) => name === target)?.anchors.includes(anchor);
    },
  );
});

test('the index of the manual links every page', () => {
  const index = PAGES.find(({ name }) => name === 'docs/README.md');
  const linked = [index.name, 'README.md', ...index.links.map((link) => join('docs', link))];
  expect(PAGES.map(({ name }) => name).filter((name) => !linked.includes(name))).toEqual([]);
});

test('files of the repository', () => {
  expectAll(
    PAGES,
    ({ spans }) => spans.filter((span) => /^(src|test|features|fixtures|bench|deploy|\.ci)\/[\w./-]*$/.test(span)),
    (path) => existsSync(join(ROOT, path)),
  );
});

test('npm scripts', () => {
  const { scripts } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  expectAll(
    PAGES,
    (page) => codeOf(page).flatMap((code) => code.match(/(?<=npm run )[\w:-]+|(?<=npm )(start|test)/g) ?? []),
    (script) => script in scripts,
  );
});

test('routes', async () => {
  const { paths } = await (await startServer()).ok('GET', '/openapi.json');
  const routes = Object.entries(paths).map(([template, methods]) => ({
    pattern: new RegExp(`^${template.replace(/\{\w+\}/g, '[^/]+')}$`),
    methods,
  }));
  expectAll(
    PAGES,
    ({ spans }) => spans.filter((span) => /^((GET|POST|PUT|PATCH|DELETE) \S|[BDNPR]\/)/.test(span)),
    (call) => {
      const [, method, path] = /^(?:([A-Z]+) )?([^?]*)/.exec(call);
      return routes.some(
        ({ pattern, methods }) => pattern.test(fullPath(path)) && (!method || method.toLowerCase() in methods),
      );
    },
  );
});

test('commands and flags, all of which are documented', () => {
  const commands = flagsByCommand();
  const flags = new Set(commands.flatMap(([, own]) => own));
  // After `sudo -u` and `compose exec`, the word names a user or a container.
  const command = /(?<![\w/.-]|sudo -u |compose exec )dragoman (?!help)[a-z][^#]*/;
  const calls = (page) => codeOf(page).flatMap((code) => code.match(command) ?? []);
  expectAll(MANUAL, calls, (call) =>
    commands.some(([name, own]) => `${call} `.startsWith(`${name} `) && flagsIn(call).every((it) => own.includes(it))),
  );
  const alone = ({ spans }) => spans.filter((span) => span.startsWith('--')).flatMap(flagsIn);
  expectAll(MANUAL, alone, (flag) => flags.has(flag));

  const documented = new Set(MANUAL.flatMap((page) => [...calls(page).flatMap(flagsIn), ...alone(page)]));
  expect([...flags].filter((flag) => flag !== '--help' && !documented.has(flag))).toEqual([]);
});
