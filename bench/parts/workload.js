/** Creates the articles, changes one sentence in each, then only their slugs. */
import assert from 'node:assert/strict';
import { editOneSentence, floorOf, LOCALES } from '../content.js';
import { percentile, report, timeEach } from '../measure.js';
import { B, startTranslating } from '../server.js';
import { shout, startService } from '../service.js';

/** With `pauseMs` between the saves, each meets the translation of those before it at full stretch. */
async function runPhases(type, articles, { pauseMs = 0, features } = {}) {
  const service = await startService();
  const server = await startTranslating(service.descriptor(type), LOCALES, { features });
  const nodes = [...articles];
  async function phase(write) {
    service.takeCounts();
    const started = performance.now();
    const saves = await timeEach(nodes, async (node, index) => (nodes[index] = await write(node)), pauseMs);
    await server.idle();
    const result = { saveMs: percentile(saves, 0.5), storedMs: performance.now() - started, ...service.takeCounts() };
    for (const node of nodes) {
      for (const locale of LOCALES) {
        const { title, slug, body } = await server.call('GET', `${B}/nodes/${node._doc}?locale=${locale}`);
        assert.deepEqual(
          [title, slug, body.includes('THE REVISED')],
          [shout(node.title), node.slug, /the revised/i.test(node.body)],
        );
      }
    }
    return result;
  }
  const put = (change) => (node) => server.call('PUT', `${B}/nodes/${node._doc}`, { ...node, ...change(node) });
  const cold = await phase(server.create);
  if (features?.['f:publishable'])
    for (const { _doc } of nodes) await server.send('POST', `${B}/nodes/${_doc}/publish`);
  const edit = await phase(put(({ body }) => ({ body: editOneSentence(body) })));
  const slug = await phase(put((node) => ({ slug: `${node.slug}-2` })));
  await server.stop();
  return { cold, edit, slug };
}

export async function workload({ articles, peer }) {
  const { cold, edit, slug } = await runPhases('google', articles);
  const edited = articles.map((article) => ({ ...article, body: editOneSentence(article.body) }));
  for (const [name, phase] of Object.entries({ cold, edit })) {
    report(`Save p50, ${name}`, phase.saveMs, 'ms', { against: peer?.[name].saveMs, of: 'the peer', atMost: 1 / 150 });
    if (peer) report('', phase.saveMs, 'ms', { against: peer.updateMs, of: 'its update with no plugin', atMost: 1 });
  }
  report('Until all is stored, cold', cold.storedMs, 'ms', {
    against: peer?.cold.storedMs,
    of: 'the peer',
    atMost: 1 / 15,
  });
  report('Until all is stored, edit', edit.storedMs, 'ms', {
    against: peer?.edit.storedMs,
    of: 'the peer',
    atMost: 1 / 40,
  });
  report('Sent, cold', cold.charactersIn, 'characters', { against: floorOf(articles), of: 'the floor', atMost: 1.055 });
  report('Sent, edit', edit.charactersIn, 'characters', {
    against: floorOf(edited, articles),
    of: 'the floor',
    atMost: 1.035,
  });
  report('Sent, slug', slug.charactersIn, 'characters');

  for (const [kind, features] of Object.entries({ '': {}, ', publishable': { 'f:publishable': {} } })) {
    const paced = await runPhases('google', articles, { pauseMs: 50, features });
    for (const name of ['cold', 'edit']) {
      report(`Save p50, ${name}, 50 ms apart${kind}`, paced[name].saveMs, 'ms', {
        against: peer?.[name].saveMs,
        of: 'the peer',
        atMost: 1 / 150,
      });
    }
  }

  const { edit: llm } = await runPhases('llm', articles);
  report('LLM in, edit', llm.charactersIn, 'characters', {
    against: peer?.edit.charactersIn,
    of: 'the peer',
    atMost: 1 / 10,
  });
  report('LLM out, edit', llm.charactersOut, 'characters', {
    against: peer?.edit.charactersOut,
    of: 'the peer',
    atMost: 1 / 30,
  });
}
