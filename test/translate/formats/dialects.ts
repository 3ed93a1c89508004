import { EDITORS } from './documents.ts';

// For each dialect of rich text, a builder of documents from paragraphs of `{ text, look }`, and a reader that gives
// those spans back. The readers share no code with the product, and throw where the editor would refuse a document.

const check = (holds, fault) => {
  if (!holds) throw new Error(fault);
};
const withBreaks = ({ text, look }) => (look === 'break' ? { text: '\n', look: 'plain' } : { text, look });
const marksOf = (look) => (look === 'plain' || look === 'link' ? [] : [look]);

/** Reads a tree whose links are nodes around leaves. */
const treeSpans = (childrenKey, textKey, lookOf) => {
  const read = (node, look?) => {
    if (/break/i.test(node.type)) return [{ text: '\n', look: 'plain' }];
    if (!node[childrenKey]) return [{ text: node[textKey], look: lookOf(node) ?? look ?? 'plain' }];
    return node[childrenKey].flatMap((child) => read(child, /link/.test(node.type ?? node.nodeType) ? 'link' : look));
  };
  return (paragraphs) => paragraphs.map((paragraph) => read(paragraph));
};

const proseMirrorSpans = treeSpans('content', 'text', ({ text, marks }) => {
  check(text !== '', 'a text node is empty');
  return marks?.[0].type;
});

const unistParagraphs = (type) => (paragraphs) => ({
  type: 'root',
  children: paragraphs.map((spans) => ({
    type: 'paragraph',
    children: spans.map(withBreaks).map(({ text, look }) => {
      const leaf = { type, value: text, ...(marksOf(look).length > 0 && { marks: marksOf(look) }) };
      return look === 'link' ? { type: 'link', url: '/home', children: [leaf] } : leaf;
    }),
  })),
});

const QUILL = { bold: { bold: true }, code: { code: true }, link: { link: '/home' } };
const TAGS = {
  bold: ['<b>', '</b>'],
  code: ['<code class="inline-code">', '</code>'],
  link: ['<a href="/home">', '</a>'],
};

const MOBILEDOC_LOOKS = ['bold', 'code', 'link'];
const PRISMIC = {
  bold: { type: 'strong' },
  code: { type: 'label', data: { label: 'codespan' } },
  link: { type: 'hyperlink', data: { link_type: 'Web', url: '/home' } },
};

export const DOCUMENTS = {
  Mobiledoc: {
    build: (paragraphs) => ({
      version: '0.3.1',
      atoms: [['soft-return', '', {}]],
      cards: [['code', { code: 'make all' }]],
      markups: [['strong'], ['code'], ['a', ['href', '/home']]],
      sections: paragraphs.map((spans) => [
        1,
        'p',
        spans.map(({ text, look }) => {
          if (look === 'break') return [1, [], 0, 0];
          return look === 'plain' ? [0, [], 0, text] : [0, [MOBILEDOC_LOOKS.indexOf(look)], 1, text];
        }),
      ]),
    }),
    read: ({ sections, markups, cards }) => {
      check(`${markups}` === 'strong,code,a,href,/home' && cards[0][1].code === 'make all', 'a definition changed');
      return sections.map(([, tag, markers]) => {
        const open = [];
        const spans = markers.map(([kind, opened, closed, text]) => {
          open.push(...opened);
          const look = MOBILEDOC_LOOKS[open.at(-1)] ?? 'plain';
          check(open.splice(open.length - closed).length === closed, 'a markup is closed twice');
          return kind === 1 ? { text: '\n', look: 'plain' } : { text, look };
        });
        check(tag === 'p' && open.length === 0, 'a section is damaged');
        return spans;
      });
    },
  },
  Prismic: {
    build: (paragraphs) =>
      paragraphs.map((spans) => {
        const block = { type: 'paragraph', text: '', spans: [] };
        for (const { text, look } of spans.map(withBreaks)) {
          const start = block.text.length;
          block.text += text;
          if (PRISMIC[look]) block.spans.push({ start, end: block.text.length, ...PRISMIC[look] });
        }
        return block;
      }),
    read: (blocks) =>
      blocks.map(({ text, spans }) => {
        let at = 0;
        const read = spans.flatMap(({ start, end, type }) => {
          check(at <= start && start < end && end <= text.length, 'a span is out of place');
          const look = Object.keys(PRISMIC).find((name) => PRISMIC[name].type === type);
          const before = { text: text.slice(at, start), look: 'plain' };
          at = end;
          return [before, { text: text.slice(start, end), look }];
        });
        return [...read, { text: text.slice(at), look: 'plain' }].filter((span) => span.text !== '');
      }),
  },
  Lexical: {
    build: EDITORS.lexical,
    read: ({ root }) =>
      treeSpans('children', 'text', ({ format }) => ({ 1: 'bold', 16: 'code' })[format])(root.children),
  },
  'Portable Text': {
    build: EDITORS.portableText,
    read: (blocks) => {
      for (const { children } of blocks)
        check(new Set(children.map(({ _key }) => _key)).size === children.length, 'a key is repeated');
      return treeSpans('children', 'text', ({ marks }) => marks[0])(blocks);
    },
  },
  Slate: { build: EDITORS.slate, read: treeSpans('children', 'text', (leaf) => Object.keys(leaf)[1]) },
  ProseMirror: {
    build: (paragraphs) => EDITORS.prosemirror(paragraphs).content,
    read: proseMirrorSpans,
  },
  Contentful: {
    build: (paragraphs) => ({
      nodeType: 'document',
      data: {},
      content: paragraphs.map((spans) => ({
        nodeType: 'paragraph',
        data: {},
        content: spans.map(withBreaks).map(({ text, look }) => {
          const leaf = { nodeType: 'text', value: text, marks: marksOf(look).map((type) => ({ type })), data: {} };
          return look === 'link' ? { nodeType: 'hyperlink', data: { uri: '/home' }, content: [leaf] } : leaf;
        }),
      })),
    }),
    read: ({ content }) => treeSpans('content', 'value', ({ marks }) => marks[0]?.type)(content),
  },
  'DatoCMS or mdast': {
    build: (paragraphs) => ({ schema: 'dast', document: unistParagraphs('span')(paragraphs) }),
    read: ({ document }) =>
      treeSpans('children', 'value', ({ type, marks }) => {
        check(type === 'span', 'a leaf is no span');
        return marks?.[0];
      })(document.children),
  },
  Quill: {
    build: (paragraphs) => ({
      ops: paragraphs.flatMap((spans) => [
        ...spans
          .map(withBreaks)
          .map(({ text, look }) => ({ insert: text, ...(QUILL[look] && { attributes: QUILL[look] }) })),
        { insert: '\n', attributes: { align: 'center' } },
      ]),
    }),
    read: ({ ops }) => {
      const paragraphs = [[]];
      for (const { insert, attributes = {} } of ops) {
        check(insert !== '', 'an insert is empty');
        if (attributes.align) paragraphs.push(...[...insert].map(() => []));
        else paragraphs.at(-1).push({ text: insert, look: Object.keys(attributes)[0] ?? 'plain' });
      }
      check(paragraphs.pop().length === 0, 'the last line has no end');
      return paragraphs;
    },
  },
  'Draft.js': {
    build: (paragraphs) => {
      const entityMap = {};
      const blocks = paragraphs.map((spans, at) => {
        const block = { key: `k${at}`, text: '', type: 'unstyled', depth: 0, inlineStyleRanges: [], entityRanges: [] };
        for (const { text, look } of spans.map(withBreaks)) {
          const [range, key] = [
            { offset: [...block.text].length, length: [...text].length },
            Object.keys(entityMap).length,
          ];
          if (look === 'link') {
            entityMap[key] = { type: 'LINK', mutability: 'MUTABLE', data: { url: '/home' } };
            block.entityRanges.push({ ...range, key });
          } else if (look !== 'plain') block.inlineStyleRanges.push({ ...range, style: look.toUpperCase() });
          block.text += text;
        }
        return block;
      });
      return { blocks, entityMap };
    },
    read: ({ blocks, entityMap }) =>
      blocks.map(({ text, inlineStyleRanges, entityRanges }) => {
        const spans = [...text].map((character) => ({ text: character, look: 'plain' }));
        for (const { offset, length, key, style } of [...entityRanges, ...inlineStyleRanges]) {
          check(length > 0 && offset + length <= spans.length, 'a range is outside its text');
          for (const span of spans.slice(offset, offset + length))
            span.look = (style ?? entityMap[key].type).toLowerCase();
        }
        return spans;
      }),
  },
  'Editor.js': {
    build: (paragraphs) => ({
      time: 1,
      blocks: paragraphs.map((spans) => ({
        type: 'paragraph',
        data: {
          text: spans.map(({ text, look }) => (look === 'break' ? '<br>' : (TAGS[look]?.join(text) ?? text))).join(''),
        },
      })),
    }),
    read: ({ blocks }) =>
      blocks.map(({ data }) => {
        const looks = ['plain'];
        return data.text.split(/(<[^>]*>)/).flatMap((piece) => {
          if (piece === '<br>') return [{ text: '\n', look: 'plain' }];
          if (!piece.startsWith('<')) return [{ text: piece, look: looks.at(-1) }];
          const look = Object.keys(TAGS).find((name) => TAGS[name].includes(piece));
          check(look, `the tag ${piece} is new`);
          if (piece.startsWith('</')) looks.pop();
          else looks.push(look);
          return [];
        });
      }),
  },
};

/** Paragraphs of spans as text, such as `a ⟦bold:b⟧`, so that they compare equal however the leaves are divided. */
export function spell(paragraphs) {
  return paragraphs.map((spans) => {
    const solid = spans.filter(({ text }) => text !== '');
    const opens = (at) => solid[at].look !== 'plain' && solid[at].look !== solid[at - 1]?.look;
    const closes = (at) => solid[at].look !== 'plain' && solid[at].look !== solid[at + 1]?.look;
    return solid.map(({ text, look }, at) => `${opens(at) ? `⟦${look}:` : ''}${text}${closes(at) ? '⟧' : ''}`).join('');
  });
}
