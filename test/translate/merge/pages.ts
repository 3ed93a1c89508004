/**
 * Pages as plain data, and how each format writes and reads them. The readers here share no code with the product.
 *
 * A page is a list of blocks. A block has `lines`: one for a paragraph, or one for each item or row. A line has
 * `sentences`, and in a table a `price`. A sentence is a string, in which `[word](/address)` is a link.
 */
export type Line = { sentences: string[]; price?: string };
export type Block = { kind: 'paragraph' | 'list' | 'table'; lines: Line[]; name?: string };

const LINK = /\[(.*?)\]\((.*?)\)/g;
const textOf = ({ sentences }: Line) => sentences.join(' ');
const lineOf = (text, price?): Line => ({
  sentences: text
    .trim()
    .split(/(?<=\.) /)
    .filter(Boolean),
  price,
});
const all = (text, pattern) => [...text.matchAll(pattern)];

/** Plain text and Markdown differ only in their tables. */
function plain(head, writeRow, readRow) {
  const write = {
    paragraph: textOf,
    list: (line) => `- ${textOf(line)}`,
    table: (line) => writeRow(textOf(line), line.price),
  };
  return {
    write: (page) =>
      page.map(({ kind, lines }) => (kind === 'table' ? head : '') + lines.map(write[kind]).join('\n')).join('\n\n'),
    read: (value) =>
      value.split(/\n\n+/).map((text) => {
        const lines = text.replace(head.trimEnd(), '').split('\n').filter(Boolean);
        if (text.startsWith('- ')) return { kind: 'list', lines: lines.map((line) => lineOf(line.slice(2))) };
        if (!/[\t|]/.test(text)) return { kind: 'paragraph', lines: [lineOf(text)] };
        return { kind: 'table', lines: lines.map((line) => lineOf(...readRow(line))) };
      }),
  };
}

const toHtml = (line) => textOf(line).replace(LINK, '<a href="$2">$1</a>');
const html = {
  write: (page) =>
    page
      .map(({ kind, lines }) => {
        if (kind === 'paragraph') return `<p>${toHtml(lines[0])}</p>`;
        if (kind === 'list') return `<ul>${lines.map((line) => `<li>${toHtml(line)}</li>`).join('')}</ul>`;
        return `<table>${lines.map((line) => `<tr><td>${toHtml(line)}</td><td>${line.price}</td></tr>`).join('')}</table>`;
      })
      .join('\n'),
  read: (value) =>
    all(value.replace(/<a href="(.*?)">(.*?)<\/a>/g, '[$2]($1)'), /<(p|ul|table)>(.*?)<\/\1>/g).map(([, tag, body]) => {
      if (tag === 'p') return { kind: 'paragraph', lines: [lineOf(body)] };
      if (tag === 'ul') return { kind: 'list', lines: all(body, /<li>(.*?)<\/li>/g).map(([, text]) => lineOf(text)) };
      const rows = all(body, /<tr><td>(.*?)<\/td><td>(.*?)<\/td><\/tr>/g);
      return { kind: 'table', lines: rows.map(([, text, price]) => lineOf(text, price)) };
    }),
};

/** Each paragraph is a branch of one `select`. */
const icu = {
  write: (page) =>
    `{topic, select, ${page.map(({ name, lines }) => `${name} {${textOf(lines[0])}}`).join(' ')} other {0}}`,
  read: (value) =>
    all(value, /(b\d+) \{(.*?)\}/g).map(([, name, text]) => ({ kind: 'paragraph', name, lines: [lineOf(text)] })),
};

const node = (type, ...content) => ({ type, content });
const toLeaf = (text) => {
  const [[, words, href] = []] = all(text, LINK);
  return href ? { type: 'text', text: words, marks: [{ type: 'link', attrs: { href } }] } : { type: 'text', text };
};
const toParagraph = (text) =>
  node(
    'paragraph',
    ...text
      .split(/(\[.*?\))/)
      .filter(Boolean)
      .map(toLeaf),
  );
const spell = ({ text, marks, content = [] }) =>
  marks?.length ? `[${text}](${marks[0].attrs.href})` : (text ?? content.map(spell).join(''));
const toCell = (text) => node('tableCell', toParagraph(text));
const proseMirror = {
  write: (page) =>
    node(
      'doc',
      ...page.map(({ kind, lines }) => {
        if (kind === 'paragraph') return toParagraph(textOf(lines[0]));
        if (kind === 'list') return node('bulletList', ...lines.map((it) => node('listItem', toParagraph(textOf(it)))));
        return node('table', ...lines.map((line) => node('tableRow', toCell(textOf(line)), toCell(line.price))));
      }),
    ),
  read: (value) =>
    value.content.map((block) => {
      if (block.type === 'paragraph') return { kind: 'paragraph', lines: [lineOf(spell(block))] };
      if (block.type === 'bulletList') return { kind: 'list', lines: block.content.map((item) => lineOf(spell(item))) };
      return { kind: 'table', lines: block.content.map(({ content }) => lineOf(...content.map(spell))) };
    }),
};

const KINDS = ['paragraph', 'paragraph', 'list', 'table'];

export const SYNTAXES = {
  text: {
    kinds: KINDS,
    ...plain(
      '',
      (text, price) => `${text}\t${price}`,
      (line) => line.split('\t'),
    ),
  },
  markdown: {
    kinds: KINDS,
    hasLinks: true,
    ...plain(
      '| # | $ |\n|---|---|\n',
      (text, price) => `| ${text} | ${price} |`,
      (line) =>
        line
          .split('|')
          .slice(1, 3)
          .map((cell) => cell.trim()),
    ),
  },
  html: { kinds: KINDS, hasLinks: true, ...html },
  icu: { kinds: ['paragraph'], ...icu },
  'rich-text': { kinds: KINDS, hasLinks: true, ...proseMirror },
};
