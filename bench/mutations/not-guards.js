/** Conditions whose removal changes no result that a test could ask for, by reason and file. */
export const NOT_GUARDS = {
  // It only tells the compiler that a value is there, or it is the value that `&&` yields.
  'only for types': {
    'arrange.ts': ['ours', 'ours', '!theirs?.parent', 'previous', 'this.of(previous)'],
    'edit.ts': ['!old', '!span'],
    'inline.ts': ['range'],
    'match.ts': ['node', 'left', 'right', '!left', '!right'],
    'open.ts': ['keptInTranslation(field.value, field.keptPaths, value)'],
    'outline.ts': ['stack.pop()'],
    'print.ts': ['theirs', 'theirs', 'base'],
    'segments.ts': [
      'decide(versions.open, versions.current, {})',
      'replacedIn(versions.open, versions.current)',
      'pairOf(previous)',
      'signsIn(open)',
      '!sentence',
      'joinEditIn(translations, open, current)',
      'await revise(open.source, parsed)',
      'withoutMember(open, join, edit.id)',
      'old',
      'current',
      'open',
      'open',
      'open',
      'edit',
    ],
  },
  // A cache, an early way out, or a limit on quadratic work.
  'only for speed': {
    'arrange.ts': ['known'],
    'decide.ts': ['ids.every((id, at) => members[at]?.key === this.#after.get(id)?.key)'],
    'edit.ts': ['added.length === 0'],
    'inline.ts': ['cuts.every((cut) => natural.some(({ from, to }) => from === cut.from && to === cut.to))'],
    'likeness.ts': ['known', 'nodes.length > members.length'],
    'match.ts': ['!other.children.some(this.isFree)', '!parent.children.some(this.isFree)'],
    'merge.ts': ['!isRearranged'],
    'open.ts': ['source === null'],
    'pair-sentences.ts': ['others.length <= MAX_RIVALS', 'rivals.length <= MAX_RIVALS'],
    'print.ts': ['!this.#filled.has(node)'],
    'segments.ts': [
      '!given.has(id)',
      '!kept.has(id)',
      'hasPending',
      '!translations.some(({ keepsJoin }) => keepsJoin)',
      '[...open.spans.values()].every(({ ids, ahead }) => ids.length < 2 && !ahead)',
    ],
    'signs.ts': ['candidates.length === 0'],
    'source.ts': ['tree === base.tree'],
    'tree.ts': ['cuts.length === 0', 'cut.from < end'],
  },
  // A real check, but the result is read back afterwards, which gives it up in the same cases.
  'checked again later': {
    'print.ts': ['text === undefined'],
  },
};
