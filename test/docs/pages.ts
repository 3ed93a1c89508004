import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import GithubSlugger from 'github-slugger';
import MarkdownIt from 'markdown-it';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

function readPage(name) {
  const tokens = new MarkdownIt().parse(readFileSync(join(ROOT, name), 'utf8'), {});
  const inline = tokens.flatMap(({ children }) => children ?? []);
  const slugger = new GithubSlugger();
  return {
    name,
    anchors: tokens
      .filter((_, at) => tokens[at - 1]?.type === 'heading_open')
      .map(({ children }) => slugger.slug(children.map(({ content }) => content).join(''))),
    links: inline.flatMap((token) => token.attrGet('href') ?? token.attrGet('src') ?? []),
    spans: inline.filter(({ type }) => type === 'code_inline').map(({ content }) => content),
    bold: inline.filter((_, at) => inline[at - 1]?.type === 'strong_open').map(({ content }) => content),
    /** `use` is what follows the language in the opening fence. Readers do not see it. */
    blocks: tokens
      .filter(({ type }) => type === 'fence')
      .map(({ info, content, map }) => {
        const [language, ...use] = info.split(' ');
        return { language, use: use.join(' '), code: content, place: `${name}:${map[0] + 1}` };
      }),
  };
}

const docs = readdirSync(join(ROOT, 'docs'), { recursive: true }).filter((name) => name.endsWith('.md'));

export const PAGES = ['README.md', 'CONTRIBUTING.md', ...docs.map((name) => `docs/${name}`)].map(readPage);

const FOR_CONTRIBUTORS = ['CONTRIBUTING.md', 'docs/reference/console.md', 'docs/performance.md'];

/** All but the pages whose commands are for working on Dragoman itself. */
export const MANUAL = PAGES.filter(({ name }) => !FOR_CONTRIBUTORS.includes(name));

/** Spells out the short paths that docs/reference/rest.md defines. */
export function fullPath(path) {
  return path
    .replace(/^N\b/, 'B/nodes/sample:welcome')
    .replace(/^B\b/, '/repositories/default/branches/master')
    .replace(/^R\b/, '/repositories/default')
    .replace(/^D\b/, '/delivery/default')
    .replace(/^P\b/, '/projects/default');
}
