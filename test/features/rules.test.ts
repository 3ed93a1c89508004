import { createHmac } from 'node:crypto';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { checkRules } from '../../features/rules/check.ts';
import { fireRules } from '../../features/rules/fire.ts';
import { signedHeaders } from '../../features/rules/webhooks/sign.ts';
import { dictionaryWith, node } from './support.ts';

const feature = (rules) => ({ _type: 'd:feature', _qname: 'my:flow', rules });

describe('checking rules', () => {
  const check = (rule) => checkRules(feature([rule]), dictionaryWith());

  test('a sound rule passes', () => {
    expect(() => check({ on: ['create', 'update'], when: { a: 1 }, set: { 'b.c': 2 } })).not.toThrow();
  });

  test.each([
    [{ on: 'save', set: {} }, 'has "save", which is none of create'],
    [{ on: 'create' }, 'needs one of set'],
    [{ on: 'delete', set: { a: 1 } }, 'is not possible on delete'],
    [{ on: 'create', reject: 'No', webhook: 'site' }, 'must be the only action'],
    [{ on: 'create', when: { a: { $resembles: 1 } }, set: {} }, 'cannot be used'],
    [{ on: 'create', set: { _type: 'n:node' } }, 'not the dotted path of a property'],
    [{ on: 'create', set: { 'a..b': 1 } }, 'not the dotted path of a property'],
    [{ on: 'create', removeFeatures: ['f:absent'] }, 'not a known feature'],
    [{ on: 'create', addFeatures: { 'f:locale': { locale: 7 } } }, 'addFeatures/f:locale/locale'],
  ])('%j is refused: %s', (rule, message) => {
    expect(() => check(rule)).toThrow(message);
  });

  test('a type cannot have rules', () => {
    expect(() => checkRules({ ...feature([]), _type: 'd:type' }, dictionaryWith())).toThrow('put them in a feature');
  });
});

describe('firing rules', () => {
  function update(rules, content, before = {}) {
    const subject = node({ ...content, _features: { 'my:flow': {} } });
    const dictionary = dictionaryWith(feature(rules.map((rule) => ({ on: 'update', ...rule }))));
    const fired = fireRules(subject, { event: 'update', dictionary, before });
    return { ...subject, fired: fired.map(({ name }) => name) };
  }

  test("one rule's change can trigger an earlier rule, and each fires once", () => {
    const rules = [
      { name: 'list', when: { live: true }, set: { 'index.listed': true } },
      { name: 'publish', when: { status: 'done' }, set: { live: true } },
    ];
    expect(update(rules, { status: 'done' })).toMatchObject({ index: { listed: true }, fired: ['publish', 'list'] });
  });

  test('a query sees the stored node as _before', () => {
    const rules = [{ when: { '_before.final': true }, reject: 'It is final' }];
    expect(update(rules, { final: true }, { final: false }).fired).toEqual([]);
    expect(() => update(rules, { final: false }, { final: true })).toThrow('It is final');
  });

  test('rules that undo each other are refused by name', () => {
    const flip = (name, lit) => ({ name, when: { lit }, set: { lit: !lit } });
    expect(() => update([flip('off', true), flip('on', false)], { lit: true })).toThrow('my:flow/off, my:flow/on');
  });

  test('set makes no array item, and does not replace a string with an object', () => {
    expect(update([{ set: { 'tags.0': 'b' } }], { tags: ['a'] }).tags).toEqual(['b']);
    expect(() => update([{ set: { 'tags.1': 'b' } }], { tags: ['a'] })).toThrow('no place for tags.1');
    expect(() => update([{ set: { 'title.short': 'b' } }], { title: 'a' })).toThrow('no place for title.short');
  });
});

describe('signing a webhook call', () => {
  afterEach(() => vi.useRealTimers());

  test.each([
    ['a plain secret', 'an example key'],
    ['the base64 after whsec_', `whsec_${btoa('an example key')}`],
  ])('id, time in seconds and body are signed with %s', (_, secret) => {
    vi.setSystemTime(1_700_000_000_999);
    const signature = createHmac('sha256', 'an example key').update('m1.1700000000.{"é":1}').digest('base64');
    expect(signedHeaders(secret, 'm1', '{"é":1}')).toEqual({
      'webhook-id': 'm1',
      'webhook-timestamp': '1700000000',
      'webhook-signature': `v1,${signature}`,
    });
  });
});
