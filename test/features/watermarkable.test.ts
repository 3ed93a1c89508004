import { expect, test } from 'vitest';
import { markedIdOf, originalId, specsOf } from '../../features/watermarkable/spec.ts';

test('each key of the config but `enabled` names an attachment to mark', () => {
  const spec = { watermarkNodeId: 'logo' };
  expect([...specsOf({ 'f:watermarkable': { enabled: true, photo: spec } })]).toEqual([['photo', spec]]);
  expect(specsOf({}).size).toBe(0);
});

test('the unmarked image is kept under an id of its own', () => {
  expect(originalId('photo')).toBe('photo.original');
});

test('only an attachment that this feature derived belongs to a marked image', () => {
  const derivedBy = (feature) => ({ derived: { feature, of: 'photo' } });
  expect(markedIdOf(derivedBy('f:watermarkable'))).toBe('photo');
  expect([derivedBy('f:thumbnailable'), {}, undefined].map(markedIdOf)).toEqual([undefined, undefined, undefined]);
});
