import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { EMBEDDED_SYNTAXES, SYNTAX_HINT, sourceOf } from '../../../src/translate/formats/core/syntaxes.ts';
import { anyTranslator, expectOnlyMarkedToChange, segmentsOf, spliced, translated } from './support.ts';

const EXAMPLES = {
  'shortcodes around code': [
    '{{< highlight go >}}run(a * b){{< /highlight >}}',
    '{% highlight ruby %}puts it{% endhighlight %}',
    '[code lang="js"]let a[/code]',
  ],
  'Handlebars, Liquid, Jinja, Go and i18next': ['{{ a | b }}', '{% if a %}'],
  'ERB, EJS, PHP and processing instructions': ['<%= name %>', '<?MACRO alias="news list" />', '<?php echo $a->b ?>'],
  'declarations and CDATA': ['<![CDATA[raw data]]>'],
  "vue-i18n's links": ['@:common.save', '@.lower:nav.go-home', '@:(a.b)', "@:{'a.b'}"],
  mentions: ['@green-baker', '@josé', '@scope/package', '@ann@social.example', '<@U024BE7LH>', '[~jsmith]'],
  Razor: ['@Model.Name'],
  braces: ['{name}'],
  'a date or time of strftime': ['%Y-%m-%d', '%H:%M', '%Y%m%d'],
  'names between marks': ['%name%', '%%name%%', '##name##', '((name))', ':smile:', '++ctrl+alt+del++'],
  'printf and strftime': ['%s', '%B', '%-d'],
  'names after a mark': ['$name', ':attribute', ':Other_field', ':n', ':hours::minutes'],
  hashtags: ['#summerbread', '#été', '#夏休み'],
  'bracket tokens': [
    '[site:name]',
    '[current-user:display-name]',
    '[[GivenName]]',
    '![[garden plan.png]]',
    '[FirstName]',
    '[% name %]',
  ],
  'shortcodes with attributes': ['[video autoplay src="dough.mp4"]', '[contact-form-7 id=5]'],
  'shortcodes without attributes': [
    '[gallery]',
    '[my-form]',
    '[sign-up]',
    '[product-listing]',
    '[recent-comments]',
    '[embed https://example.org/a.ogg]',
    '[icon "home"]',
  ],
  addresses: ['https://example.org/a'],
  'stray delimiters': ['}'],
};

describe.each(EMBEDDED_SYNTAXES.map((syntax) => [syntax.name, syntax]))('%s', (name, syntax) => {
  test('its examples match in full, and pass the quick test', () => {
    expect(EXAMPLES[name].length).toBeGreaterThan(0);
    for (const example of EXAMPLES[name]) {
      expect(new RegExp(sourceOf(syntax)).exec(example)?.[0]).toBe(example);
      expect(example).toMatch(SYNTAX_HINT);
    }
  });

  test.each(['text', 'html', 'markdown'])(
    'in %s it is kept, and the words around it are translated',
    async (format) => {
      for (const example of EXAMPLES[name]) await expectOnlyMarkedToChange(`«Take» ${example} «and go»`, format);
    },
  );
});

test('whatever the reply, each embedded expression is kept and none is sent', () => {
  const examples = Object.values(EXAMPLES).flat();
  const expressions = fc.uniqueArray(fc.constantFrom(...examples.filter((it) => it.length > 2)), { maxLength: 4 });
  const formats = fc.constantFrom('text', 'html', 'markdown');
  const property = fc.asyncProperty(expressions, formats, anyTranslator, async (chosen, format, translator) => {
    const value = `Take ${chosen.join(' and then ')} home.`;
    const [sent, result] = [await segmentsOf(value, format), await spliced(value, format, translator)];
    for (const expression of chosen) {
      expect(sent.join('\n')).not.toContain(expression);
      expect(result.value).toContain(expression);
    }
  });
  return fc.assert(property, { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 150) });
});

test.each([
  'She said [laughing] that item #2 costs less: see [note 4].',
  'He calls [off-screen] and [mid-sentence] stops [voice-over] [throat-clearing]',
  'We write C# and C++ or C++',
  'The EU:s rules :) apply :D',
  'It is 100%Cotton, and 5 % Rabatt',
  'Meet @ noon [Editor: not sure]',
])('%s is prose', async (text) => expect(await segmentsOf(text, 'text')).toEqual([text]));

// In Markdown, the underscores are emphasis.
test.each(['text', 'html'])("in %s, the path after a variable for the site's address is kept", (format) =>
  expectOnlyMarkedToChange('«See» __SITE_URL__/about/us/ «or» __NAME__/«day»', format),
);

test('a token moves with the grammar, and may take an ending after a colon', async () => {
  expect(await translated('[site:name] greets :user', 'text', ['A <2/> saluda <1/>'])).toBe(
    'A :user saluda [site:name]',
  );
  expect(await translated('For {name}', 'text', ['<1/>:lle'])).toBe('{name}:lle');
});

test("punctuation does not become part of a vue-i18n link's key", async () => {
  expect(await translated('Press @:save now.', 'text', ['Pulsa ya <1/>.'])).toBe('Pulsa ya @:save .');
});

test("Laravel's selectors stay in front of their forms", async () => {
  const value = '{0} No apples|{1} One apple|[2,*] :count <b>apples</b>';
  for (const format of ['text', 'html', 'markdown'])
    expect(await segmentsOf(value, format)).toEqual(['No apples', 'One apple', '<1/> <2>apples</2>']);
});

describe('text in attributes and properties', () => {
  test.each([
    ['html', '[vc_row][vc_btn title="«Order now»" color="green" link="url:%2Fa|title:Go"][/vc_row]'],
    ['html', "<p>«See» [tab label='«More»' id='top']«this»[/tab].</p><p>[testimonials]</p><p>[«laughing»]</p>"],
    ['html', '<img data-caption="«A» &lt;em&gt;«warm»&lt;/em&gt; «loaf»" data-align="center" data-i18n-title="key">'],
    ['html', '<my-card heading="«Fresh»" :title="name" variant="wide" body="«We bake every day.»"></my-card>'],
    ['html', '<p><i class="material-icons">home</i> «Back» <mat-icon>menu</mat-icon></p><div text="black">«Go»</div>'],
    [
      'html',
      '<!-- wp:search {"label":"«Find» \\u003cb\\u003e«it»\\u003c/b\\u003e","buttonPosition":"inside","items":[{"title":"«One»"}]} /-->',
    ],
    ['html', '<p>[button text=&quot;«Buy it»&quot; size=&quot;large&quot;] [tab label=&#039;«More»&#039;]</p>'],
    ['html', '<p>[tab title=&#8221;«More»&#8221; id=&#8221;top&#8221;] «and» [tab title=“«Less»” id=“end”]</p>'],
    ['markdown', '«See» [button text=&quot;«Buy it»&quot; size=&quot;large&quot;] «here»'],
    ['text', '«Look»: [button text="«Buy»" size="large"]'],
    ['markdown', '{{< figure src="a.png" caption="«A» [«loaf»](/bread/white) «and» `code`" >}}\n\n«Next»'],
    ['markdown', '{{< details summary=`«See more»` open=`true` >}}\n\n«Next»'],
    ['markdown', '{\n\t"title": "«Bread»",\n\t"tags": ["bread"]\n}\n\n«Next»'],
    ['markdown', '«See» {% include note.html title="«Mind»" kind="warning" %} «here».\n\n{% assign title="home" %}'],
    ['markdown', ':::card{title="«Read on»" icon="book"}\n«Inside»\n:::\n\n«New» <Badge type="tip" text="«beta»" />'],
    ['mdx', '<LinkCard title="«Read on»" description="«Learn how.»" href="/setup" />\n\n<File title="app.json" />'],
    ['mdx', "<Tabs label={'«Fruit»'} values={[{ label: '«Apple»', value: 'apple' }]} code={`{ title: 'Kept' }`} />"],
  ])('in %s: %s', (format, marked) => expectOnlyMarkedToChange(marked, format));

  test.each([
    ['html', '<p data-step="«Begin»">[tour stop="«Here»"]</p>'],
    ['markdown', '---\nstop: «Here»\ndata-step: [«one», «two»]\nother: Kept\n---\n<Tour stop="«Here»" />'],
    ['markdown', '+++\nstop = ["«one»", \'«two»\']\n+++\n'.replaceAll("'", '"')],
  ])('users can name more in %s', (format, marked) =>
    expectOnlyMarkedToChange(marked, format, { textKeys: ['data-step', 'Stop'] }),
  );

  test.each(['"""\nA "red" \\\n  door"""', `'''A "red" door'''`])(
    'TOML front matter has the text %j',
    async (quoted) => {
      expect(await translated(`+++\nsummary = ${quoted}\nslug = "a"\n+++\n`, 'markdown')).toBe(
        '+++\nsummary = "A \\"RED\\" DOOR"\nslug = "a"\n+++\n',
      );
    },
  );

  test('a translation cannot end the shortcode, comment or string that it stands in', async () => {
    const reply = ['a "b" [c] --&gt; \\ d\'s'];
    expect(await translated('[tab title="A"]', 'html', reply)).toBe('[tab title="a “b” (c) --› ∖ d\'s"]');
    expect(await translated('[tab title=&quot;A&quot;]', 'html', ['a "b" &amp;quot;'])).toMatch(
      /^\[tab title=&quot;a “b” [^&"]+&quot;\]$/,
    );
    expect(await translated('[tab title=“A”]', 'html', ['a “b” "c"'])).toBe('[tab title=“a ’b’ ’c’”]');
    expect(await translated("<A b={{ title: 'A' }} />", 'mdx', reply)).toBe(
      "<A b={{ title: 'a \"b\" [c] --> \\\\ d\\'s' }} />",
    );
    const comment = await translated('<!-- wp:a {"label":"A"} /-->', 'html', reply);
    expect(comment.slice(4, -4)).not.toMatch(/--|>/);
    expect(JSON.parse(comment.slice(10, -5))).toEqual({ label: 'a "b" [c] --&gt; \\ d\'s' });
  });
});
