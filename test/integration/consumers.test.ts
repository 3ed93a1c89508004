// Translated files are given to the programs that read them in a real project. The stand-in translates into capitals.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { evaluate } from '@mdx-js/mdx';
import { describe, expect, test } from 'vitest';
import { createI18n } from 'vue-i18n';
import { translated } from '../files/support.ts';
import { needProgram } from '../support/optional.ts';

const run = promisify(execFile);
const FENCE = '```';

const unmarked = (page) => page.replace(/[«»]/g, '');
/** What a careful person would make of a page in which the prose is «marked». */
const expected = (page) => page.replace(/«(.*?)»/gs, (_, words) => words.toUpperCase());
/** A wrapped sentence is translated onto one line, which renders the same. */
const collapsed = (html) => html.replace(/(<pre[\s\S]*?<\/pre>)|\s+/g, (_, code) => code ?? ' ');

describe.each(['\n', '\r\n'])('with the line end %j', (end) => {
  /** A project with the page in `en`, its translation in `es`, and what the translation should be in `expected`. */
  async function withPage(name, marked, others = {}) {
    const page = marked.replaceAll('\n', end);
    const files = { ...others, [`en/${name}`]: unmarked(page) };
    const app = await translated(files, { files: [`[locale]/${name}`] });
    app.write(`expected/${name}`, expected(page));
    return app;
  }

  test('MDX compiles to the same elements, with their text and text properties translated', async () => {
    const app = await withPage(
      'page.mdx',
      `export const price = 4

# «Prices»

<Tabs>
\t<TabItem value="fruit" label="«Fruit»">
\t\t«Apples cost» {price} «coins,
\t\tand pears cost more.»
\t</TabItem>
\t<TabItem value="nuts" label={'«Nuts»'}>
\t\t- «Almonds»
\t\t- «Walnuts»
\t</TabItem>
</Tabs>

<Steps>
    1. «Install it.»

        ${FENCE}js
        let one = { two: 2 };
        ${FENCE}

    2. «Press» <kbd>Enter</kbd>.
</Steps>

«This follows the steps.»

<LinkCard
  title="«Read on»"
  description="«Learn how to set it up.»"
  href="/setup"
  items={[{ label: '«First»', value: 'first' }]}
/>
`,
    );
    const element = (type, props) => ({ type, ...props });
    const components = { Tabs: 'Tabs', TabItem: 'TabItem', Steps: 'Steps', LinkCard: 'LinkCard' };
    const tree = async (path) => {
      const page = await evaluate(app.read(path), { Fragment: 'Fragment', jsx: element, jsxs: element });
      return JSON.stringify(page.default({ components }), null, 1).replace(/,(?:\\r)?\\n/g, ', ');
    };
    expect(await tree('es/page.mdx')).toBe(await tree('expected/page.mdx'));
  });

  test('MkDocs builds the same tabs, admonitions and includes', async (context) => {
    const mkdocs = needProgram(context, 'mkdocs');
    const extensions = 'admonition attr_list def_list footnotes abbr'.split(' ');
    const pymdownx = 'details superfences snippets keys'.split(' ').map((name) => `pymdownx.${name}`);
    const config = (locale) => ({
      site_name: 'Shop',
      docs_dir: locale,
      site_dir: `site/${locale}`,
      theme: { name: null, custom_dir: 'theme' },
      plugins: [],
      markdown_extensions: [...extensions, ...pymdownx, { 'pymdownx.tabbed': { alternate_style: true } }],
    });
    const app = await withPage(
      'index.md',
      `# «Setting up» { #setup }

=== "«Desktop»"

    «Run the installer, then press» ++ctrl+alt+del++.

    ${FENCE} sh
    make install
    ${FENCE}

=== "«Phone»"

    1. «Open the store.»
    2. «Wait.»[^slow]

!!! note "«Before you start»"

    «Make a copy
    of your files.»

    ???+ tip "«Where to»"

        «Any disk will do.»

            cp files disk

--8<-- "parts/legal.txt"

«Shelf»

:   «A place for bread.»

[«Go on»](https://example.com/next){ .md-button }

[^slow]: «It can take a minute.»
`,
      {
        'parts/legal.txt': 'All rights reserved.\n',
        'theme/main.html': '{{ page.content }}',
        'es.yml': config('es'),
        'expected.yml': config('expected'),
      },
    );
    for (const locale of ['es', 'expected']) await run(mkdocs, ['build', '-f', `${locale}.yml`], { cwd: app.root });
    const html = app.read('site/es/index.html');
    expect(html).toMatch(/class="tabbed-set.*class="admonition note".*<details.*All rights reserved/s);
    expect(collapsed(html)).toBe(collapsed(app.read('site/expected/index.html')));
  });

  test('Hugo builds the same shortcodes, with their code unchanged', async (context) => {
    const hugo = needProgram(context, 'hugo');
    const app = await withPage(
      'page.md',
      `+++
title = "«Baking»"
tags = ["bread"]
+++

«Try it, as» [«the start»]({{< relref "page.md" >}}) «says.»

{{< highlight go "linenos=table" >}}
func main() {

  start("the oven")
}
{{< /highlight >}}

{{< figure src="/loaf.png" alt="«A loaf»" caption="«Still warm»" class="wide left" >}}

{{% notice kind="warning" title="«Mind the heat»" %}}
«The door is» **«hot»**.
{{% /notice %}}

«Write» \`{{</* notice */>}}\` «for a box.»
`,
      {
        'config.toml': 'disableKinds = ["home", "taxonomy", "term", "RSS", "sitemap"]\n',
        'layouts/_default/single.html': '{{ .Title }} {{ .Params.tags }} {{ .Content }}',
        'layouts/shortcodes/notice.html': '### {{ .Get "title" }} ({{ .Get "kind" }})\n{{ .Inner }}',
      },
    );
    for (const locale of ['es', 'expected'])
      await run(hugo, ['-c', locale, '-d', `site/${locale}`, '--cacheDir', `${app.root}/cache`], { cwd: app.root });
    const html = app.read('site/es/page/index.html');
    expect(html).toMatch(/^BAKING \[bread\].*the oven.*STILL WARM.*MIND THE HEAT \(warning\)/s);
    expect(collapsed(html)).toBe(collapsed(app.read('site/expected/page/index.html')));
  });
});

test('vue-i18n follows the links and chooses among the forms', async () => {
  const en = {
    common: { save: 'Save', 'go-on': 'Go on' },
    tip: 'Press @:common.save or @.lower:common.go-on to leave',
    quoted: "Then @:{'common.save'}.",
    boats: 'no boats | one boat | {count} boats',
    mail: "Write to help{'@'}{domain} {'|'} call {0}",
  };
  const app = await translated({ 'en.json': en });
  const { t } = createI18n({ legacy: false, locale: 'es', messages: { es: app.json('es.json') } }).global;
  expect([t('tip'), t('quoted')]).toEqual(['PRESS SAVE OR go on TO LEAVE', 'THEN SAVE.']);
  expect([0, 1, 5].map((count) => t('boats', count))).toEqual(['NO BOATS', 'ONE BOAT', '5 BOATS']);
  expect(t('mail', ['Ann'], { named: { domain: 'shop' } })).toBe('WRITE TO HELP@shop | CALL Ann');
});
