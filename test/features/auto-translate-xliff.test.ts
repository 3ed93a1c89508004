import { describe, expect, test } from 'vitest';
import { isEdited, judge } from '../../features/auto-translate/xliff/judge.ts';
import {
  fieldKey,
  readOrigin,
  readUnitId,
  writeOrigin,
  writeUnitId,
} from '../../features/auto-translate/xliff/units.ts';

const EXPORTED = 'Buenos días.';
const ID = writeUnitId(['body'], 2, EXPORTED, { isJoin: false, isApproved: false });

describe('ids', () => {
  test("a file's origin reads back, and another tool's file name is none", () => {
    const origin = { master: 'm1', changeset: '7:abc', locale: 'pt-BR' };
    expect(readOrigin(` ${writeOrigin(origin)}\n`)).toEqual(origin);
    expect(readOrigin('src/messages.json')).toBeUndefined();
  });

  test("a unit's id names its field and sentence, and whether it was approved", () => {
    expect(readUnitId(ID)).toMatchObject({ field: fieldKey(['body']), index: 2, wasApproved: false });
    expect(readUnitId(writeUnitId(['body'], 2, EXPORTED, { isJoin: false, isApproved: true })).wasApproved).toBe(true);
    expect(readUnitId('greeting')).toBeUndefined();
  });

  test('paths that print alike have different keys', () => {
    expect(fieldKey(['a/b'])).not.toBe(fieldKey(['a', 'b']));
    expect(fieldKey(['a[0]'])).not.toBe(fieldKey(['a', 0]));
  });

  test.each([
    [{ target: EXPORTED }, false],
    [{ target: undefined }, false],
    [{ target: 'Buen día.' }, true],
    [{ target: 'Buenos\u00a0días.' }, true],
    [{ target: '\n  Buenos\n  días.\n', isIndented: true }, false],
  ])('the id alone tells whether %j was edited: %s', (unit, expected) => {
    expect(isEdited({ id: ID, ...unit })).toBe(expected);
  });
});

describe('a unit that Ann returns', () => {
  function verdict({ unit, field = {}, sentence }) {
    const result = judge(
      {
        unit: { id: ID, target: 'Buen día.', state: 'draft', keepsTokens: true, ...unit },
        id: readUnitId(ID),
        field,
        sentence: { source: 'Good morning.', target: EXPORTED, ...sentence },
      },
      'ann',
    );
    return result?.code ?? result;
  }

  test.each([
    ['is used when edited', {}, 'Buen día.'],
    [
      'is ignored when untouched, though the store has moved on',
      { unit: { target: EXPORTED }, sentence: { target: 'Hola.' } },
      undefined,
    ],
    ['is ignored when already stored', { sentence: { target: 'Buen día.' } }, undefined],
    [
      'confirms a stale sentence when approved',
      { unit: { target: EXPORTED, state: 'approved' }, sentence: { isStale: true } },
      EXPORTED,
    ],
    ['leaves a sentence stale as a draft', { unit: { target: EXPORTED }, sentence: { isStale: true } }, undefined],
    ['is refused for a locked field', { field: { isLocked: true } }, 'locked'],
    ['is refused when partly translated', { unit: { isPartial: true } }, 'incomplete'],
    ['is refused with other tokens', { unit: { keepsTokens: false } }, 'tokens'],
    ["does not replace Bob's newer edit", { field: { editor: 'bob' }, sentence: { target: 'Hola.' } }, 'conflict'],
    ['replaces her own newer edit', { field: { editor: 'ann' }, sentence: { target: 'Hola.' } }, 'Buen día.'],
    ["replaces Bob's edit that the export had", { field: { editor: 'bob' } }, 'Buen día.'],
  ])('%s', (_, given, expected) => {
    expect(verdict(given)).toBe(expected);
  });
});
