import { expect, test } from 'vitest';
import { builtInProviders } from '../../../src/translate/providers/index.ts';
import { batchOf } from './support.ts';

test('pseudo labels its text, keeps tokens and entities, and says that it is no translation', async () => {
  const provider = await builtInProviders.pseudo.create({});
  const { texts } = await provider.translate(batchOf(['Open <1>it</1> &amp; go<2/>'], { to: 'de' }));
  expect(texts).toEqual(['⟦pseudo de: Öpéñ <1>ît</1> &amp; gö<2/>⟧']);
  expect(provider.isPseudo('en', 'de')).toBe(true);
});
