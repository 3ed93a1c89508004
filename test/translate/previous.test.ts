import { expect, test } from 'vitest';
import { writePrompt } from '../../src/translate/providers/llm/prompt.ts';
import { setUp } from './support.ts';

const wording = { source: 'We open at <1>nine</1>.', target: 'Abrimos a las <1>nueve</1>.' };
const previous = [{ segment: 'We open at <1>ten</1>.', ...wording }];
const VALUE = '<p>We open at <b>ten</b>. Come in.</p>';

test("an LLM gets a person's wording with the sentence that replaced theirs, and with no other", async () => {
  const { translate, batches } = setUp({ provider: { markup: 'tokens', followsHints: true } });
  await translate(VALUE);
  await translate(VALUE, { previous });
  await translate(VALUE, { previous });
  expect(batches.map(({ items }) => items.map((item) => item.previous))).toEqual([[undefined, undefined], [wording]]);
  const [plain, revision] = batches.map((batch) => writePrompt(batch, undefined));
  expect(plain.system).not.toContain('"previous"');
  expect(revision.system).toContain('change only what');
  expect(revision.system).not.toContain('Abrimos');
  expect(JSON.parse(revision.prompt).segments[0].previous).toEqual(wording);
});

test('a provider that takes no hints is not paid again for it', async () => {
  const { translate, batches } = setUp();
  await translate(VALUE);
  await translate(VALUE, { previous });
  expect(batches).toHaveLength(1);
});
