import { parse as parseIcu, TYPE } from '@formatjs/icu-messageformat-parser';
import fc from 'fast-check';
import MarkdownIt from 'markdown-it';
import { parse as parseYaml } from 'yaml';

// Generated values of each format, and what a parser other than the product's sees as their structure.

const pick = fc.constantFrom;
const list = (item, glue, maxLength = 4) =>
  fc.array(item, { minLength: 1, maxLength }).map((items) => items.join(glue));
const wrap = (inner, ...pairs) => fc.tuple(pick(...pairs), inner).map(([[open, close], text]) => open + text + close);

const prose = pick(
  'Red door',
  'opens',
  'Ring twice.',
  "it's 20% off",
  'Dr. Who',
  'Really?',
  'café',
  '你好。',
  'Go, now',
);
const placeholder = pick('{name}', '{{ user.name }}', '%1$s', 'https://example.com/a_b?c=1', 'me@example.com');
const expressions = (text) =>
  (text.match(/\{\{.*?\}\}|\{%.*?%\}|\{\w+\}|%\d\$s|<%|https?:\/\/\w|(?<![a-z\d;])www\.\w|\w@\w+\.[a-z]/g) ?? [])
    .map((found) => found.replace(/^\w@/, '@'))
    .sort();

const text = list(
  fc.oneof(prose, prose, placeholder, pick('\n', '\r\n\r\n', '\n- ', '<0>Here</0>', '{% if a %}', '1 < 2')),
  ' ',
  10,
);

const htmlAtom = fc.oneof(
  prose,
  prose,
  placeholder,
  pick(
    '<br>',
    '&amp;',
    '&nbsp;',
    '\n  ',
    '<img alt="A cat" src=a.png>',
    '<img alt=Dog>',
    '<code>x &lt; y</code>',
    '<!-- c -->',
    '<b>',
    '</i>',
    "<span translate='no'>Acme</span>",
  ),
);
const htmlInline = (inner) =>
  list(
    fc.oneof(htmlAtom, wrap(inner, ['<b>', '</b>'], ['<EM>', '</EM>'], ["<a href='/x?a&b' title='The way'>", '</a>'])),
    ' ',
  );
const html = list(
  wrap(
    htmlInline(htmlInline(prose)),
    ['<p>', '</p>'],
    ['<ul><li>', '</ul>'],
    ['<div title="Top">', '</div>'],
    ['', '<hr>'],
    ['<pre>', '</pre>'],
  ),
  '\n',
);

const markdownAtom = fc.oneof(
  prose,
  prose,
  placeholder,
  pick('`a*b`', '\\*', '&copy;', '[ref]', '[sic]', '![A cat](c.png "Tom")', '<kbd>K</kbd>', '<https://example.com>'),
);
const emphasis = (inner) => wrap(inner, ['**', '**'], ['*', '*'], ['_', '_'], ['~~', '~~'], ['<u>', '</u>']);
const link = wrap(
  list(fc.oneof(prose, emphasis(prose)), ' ', 2),
  ['[', '](/x)'],
  ['[', '][ref]'],
  ['[', '](/y "The way")'],
);
const line = list(fc.oneof(markdownAtom, markdownAtom, link, emphasis(list(fc.oneof(prose, link), ' ', 2))), ' ');
const markdownBlock = fc.oneof(
  wrap(
    line,
    ['', ''],
    ['## ', ''],
    ['# ', ' #'],
    ['', '\n==='],
    ['- ', '\n- End'],
    ['1. ', ''],
    ['| A | B |\n|---|---|\n| ', ' | End |'],
    ['```\n', '\n```'],
  ),
  list(line, '\n', 2),
  list(line, '  \n', 2),
  list(line, '\n> ', 2).map((quoted) => `> ${quoted}`),
);
const markdown = fc
  .tuple(
    pick('', '---\ntitle: Red door\nslug: red\ndescription: >\n  Opens\n  wide\n---\n'),
    list(markdownBlock, '\n\n', 3),
    pick('\n', '\r\n'),
  )
  .map(([front, body, end]) => `${front}${body}\n\n[ref]: /ref\n`.replaceAll('\n', end));

const icuText = list(
  fc.oneof(prose, prose, pick('{name}', '<b>bold</b>', "''", "'{'", '#', '{d, date, short}', '{n}')),
  ' ',
  3,
);
const choice = (inner) =>
  fc
    .tuple(
      pick(['{n, plural, one', 'other'], ['{m, plural, offset:1 =0', 'other'], ['{g, select, male', 'other']),
      inner,
      inner,
    )
    .map(([[head, last], one, other]) => `${head} {${one}} ${last} {${other}}}`);
const icu = list(fc.oneof(icuText, choice(list(fc.oneof(icuText, icuText, choice(icuText)), ' ', 2))), ' ', 3);

const spans = fc.array(
  fc.record({
    text: list(fc.oneof(prose, prose, placeholder), ' ', 2).map((words) => `${words} `),
    look: pick('plain', 'plain', 'bold', 'link', 'code', 'break'),
  }),
  { minLength: 1, maxLength: 6 },
);

/** Builds a document of each editor from paragraphs of `{ text, look }`. */
export const EDITORS = {
  lexical: (paragraphs) => {
    const leaf = (text, format = 0) => ({
      detail: 0,
      format,
      mode: 'normal',
      style: '',
      text,
      type: 'text',
      version: 1,
    });
    const node = ({ text, look }) =>
      ({ link: { type: 'link', url: '/home', children: [leaf(text)] }, break: { type: 'linebreak', version: 1 } })[
        look
      ] ?? leaf(text, { bold: 1, code: 16 }[look]);
    return {
      root: {
        type: 'root',
        direction: 'ltr',
        children: paragraphs.map((spans) => ({ type: 'paragraph', children: spans.map(node) })),
      },
    };
  },
  prosemirror: (paragraphs) => {
    const node = ({ text, look }) =>
      look === 'break'
        ? { type: 'hardBreak' }
        : { type: 'text', text, ...(look !== 'plain' && { marks: [{ type: look }] }) };
    return { type: 'doc', content: paragraphs.map((spans) => ({ type: 'paragraph', content: spans.map(node) })) };
  },
  slate: (paragraphs) => {
    const nodes = ({ text, look }) =>
      look === 'link'
        ? [{ text: '' }, { type: 'link', url: '/home', children: [{ text }] }, { text: '' }]
        : [look === 'break' ? { text: '\n' } : { text, ...(look !== 'plain' && { [look]: true }) }];
    return paragraphs.map((spans) => ({ type: 'paragraph', children: spans.flatMap(nodes) }));
  },
  portableText: (paragraphs) =>
    paragraphs.map((spans) => ({
      _type: 'block',
      style: 'normal',
      markDefs: [{ _key: 'link', _type: 'link', href: '/home' }],
      children: spans.map(({ text, look }, at) => ({
        _type: 'span',
        _key: `k${at}`,
        text: look === 'break' ? '\n' : text,
        marks: ['plain', 'break'].includes(look) ? [] : [look],
      })),
    })),
};
const richText = fc
  .tuple(pick(...Object.values(EDITORS)), fc.array(spans, { minLength: 1, maxLength: 3 }))
  .map(([build, paragraphs]) => build(paragraphs));

function htmlStructure(value) {
  const tags = (value.match(/<!--.*?-->|<\/?[a-z](?:"[^"]*"|'[^']*'|[^>"'])*>/gi) ?? []).map((tag) =>
    tag.replace(/ (alt|title)=("[^"]*"|'[^']*'|\w+)/, ' $1'),
  );
  const isBlock = (tag) => /^<\/?(p|ul|li|div|hr|pre)\b/.test(tag);
  return {
    blocks: tags.filter(isBlock),
    inline: tags.toSorted(),
    brackets: value.split('<').length,
    expressions: expressions(value),
  };
}

const markdownIt = new MarkdownIt({ html: true });

function markdownStructure(value) {
  const [, front = '', body] = /^(?:---\r?\n([\s\S]*?\n)---\r?\n)?([\s\S]*)$/.exec(value);
  const describe = ({ type, tag, attrs, content }) => {
    const target = attrs?.find(([name]) => name === 'href' || name === 'src')?.[1].replace(/^#.*/, '#') ?? '';
    return `${type} ${tag} ${target} ${/code|fence/.test(type) ? content : ''}`;
  };
  const blocks = markdownIt.parse(body, {}).map((token) =>
    token.children
      ? token.children
          .filter(({ type }) => !/^text|^softbreak/.test(type))
          .map(describe)
          .sort()
      : describe(token),
  );
  return {
    blocks,
    front: Object.entries(parseYaml(front) ?? {}).map(([key, item]) => (key === 'slug' ? item : key + typeof item)),
  };
}

/** The arguments that show for each of some values. A count may be spelled out in a branch for one number. */
function icuStructure(message) {
  const shown = (elements, values, count?) =>
    elements.flatMap((element) => {
      if (element.type === TYPE.literal) return [];
      if (element.type === TYPE.pound) return [count];
      if (element.type === TYPE.tag) return [`<${element.value}>`, ...shown(element.children, values, count)];
      if (!element.options) return [element.value];
      const branch = element.options[values[element.value]] ?? element.options.other;
      return shown(branch.value, values, element.value);
    });
  const elements = parseIcu(message);
  return [{ g: 'male' }, { n: 'one', m: '=0' }].map((values, exact) =>
    shown(elements, values)
      .filter((name) => !exact || !/^[nm]$/.test(name))
      .sort(),
  );
}

function richTextStructure(value) {
  const looks = new Set();
  const [nodes, texts] = [[], []];
  JSON.stringify(value, (_, item) => {
    const keys = Array.isArray(item) ? item.flatMap((child) => child?._key ?? []) : [];
    if (new Set(keys).size < keys.length) throw new Error('a key is repeated');
    if (item?.type === 'text' && item.text === '') throw new Error('a text node is empty');
    if (typeof item?.text === 'string') {
      const look = JSON.stringify(item.marks ?? item.format ?? Object.keys(item).slice(1));
      if (!['[]', '0', '["text"]'].includes(look)) looks.add(look);
      texts.push(item.text);
    } else if (
      /^(paragraph|block|link|linebreak|hardBreak)$/.test(item?.type ?? item?._type) &&
      JSON.stringify(item) !== '{"type":"link"}'
    ) {
      nodes.push(JSON.stringify({ ...item, children: 0, content: 0 }));
    }
    return item;
  });
  return { looks: [...looks].sort(), nodes: nodes.sort(), expressions: expressions(texts.join('\n')) };
}

export const FORMATS = {
  text: {
    values: text,
    structure: (value) => [value.match(/\r?\n/g), value.match(/<\/?\w+>/g)?.sort(), expressions(value)],
  },
  html: { values: html, structure: htmlStructure },
  markdown: { values: markdown, structure: (value) => [markdownStructure(value), expressions(value)] },
  mdx: {
    values: markdown.map(
      (value) =>
        `${value}\nexport const a = { b: 1 };\n\n<Note title="Mind" on={() => a > 1}>\n  Red {a.b} door\n</Note>\n`,
    ),
    structure: (value) => [
      markdownStructure(value.replace(/<Note[\s\S]*/, '')),
      value.replace(/^---[\s\S]*?\n---/, '').match(/[{<]|^(import|export) /gm)?.length,
    ],
  },
  icu: { values: icu, structure: icuStructure },
  'rich-text': { values: richText, structure: richTextStructure },
};
