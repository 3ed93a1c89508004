/**
 * An editor, a translator and a machine work on one field at random. The model knows which source sentences each
 * translated sentence was written for, and checks the merge's results against that.
 */
import { expect } from 'vitest';
import { listSegments, planMerge, recordEdit, setSegments } from '../../../src/translate/merge/index.ts';
import { approveSegments, summarize } from '../../../src/translate/merge/record.ts';
import { type Block, type Line, SYNTAXES } from './pages.ts';
import { expectShortCutsHold } from './support.ts';

/** ROT13, which keeps numbers and links, and like a real translation shares no words with its source. */
const machine = (text: string) =>
  text.replace(/\(\/\d+\)|[a-z]/gi, (found) =>
    found.length > 1 ? found : String.fromCharCode(found.charCodeAt(0) + (found.toLowerCase() < 'n' ? 13 : -13)),
  );
/** A sentence is the same one while its words are, whatever its link points to. */
const wordsOf = (sentence: string) => sentence.replace(/\]\(\/\d+\)|\[|<\/?\d+\/?>/g, '');
const linksOf = (text: string) => text.match(/\(\/\d+\)/g) ?? [];
const linesOf = (page: Block[]) => page.flatMap(({ lines }) => lines);
const sentencesOf = (page: Block[]) => linesOf(page).flatMap(({ sentences }) => sentences);

/** `sources` are the words of the sentences that it answers. `share` is below 1 for a part of a split sentence. */
type Meaning = { sources: string[]; isPersons?: boolean; share?: number };

export class Model {
  readonly log: string[] = [];
  readonly #format;
  readonly #syntax;
  #seed: number;
  #serial = 100;
  #source: Block[] = [];
  #text;
  #isBehind = false;
  #hasSourceMoved = false;
  readonly #meanings = new Map<string, Meaning>();
  /** The source sentences whose translation was dropped, and whether that has been approved. */
  readonly #dropped = new Map<string, boolean>();

  constructor(format: string, seed: number) {
    this.#format = format;
    this.#syntax = SYNTAXES[format];
    this.#seed = seed * 7919;
  }

  async run(steps: number) {
    this.#source = Array.from({ length: 2 + this.#below(3) }, () => this.#block());
    await this.#merge();
    for (let step = 0; step < steps; step++) {
      const roll = this.#below(10);
      if (roll < 4) {
        this.#changeSource();
        // One time in three the service is down, and the translation stays behind.
        if (this.#below(3) > 0) await this.#merge();
      } else if (roll < 8) await this.#editValue();
      else if (roll < 9) await this.#setSegment();
      else this.#approve();
    }
    await this.#merge();
  }

  #below(limit: number) {
    this.#seed = (Math.imul(this.#seed, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.#seed / 2 ** 32) * limit);
  }

  #pick<T>(list: T[]): T {
    return list[this.#below(list.length)];
  }

  #word() {
    return Array.from({ length: 3 }, () => this.#pick([...'bcdfglmnprstv']) + this.#pick([...'aeiou'])).join('');
  }

  #sentence(length = 4 + this.#below(4), isPlain = false) {
    const words = Array.from({ length }, () => this.#word());
    const extra = isPlain ? 9 : this.#below(5);
    if (extra === 0) words[1] = `${this.#serial++}`;
    if (extra === 1 && this.#syntax.hasLinks) words[1] = `[${words[1]}](/${this.#serial++})`;
    return capital(`${words.join(' ')}.`);
  }

  #line(kind): Line {
    const sentences = Array.from({ length: 1 + this.#below(kind === 'paragraph' ? 3 : 1) }, () => this.#sentence());
    return { sentences, price: kind === 'table' ? `${this.#serial++}` : undefined };
  }

  #block(): Block {
    const kind = this.#pick<Block['kind']>(this.#syntax.kinds);
    const lines = Array.from({ length: kind === 'paragraph' ? 1 : 2 + this.#below(3) }, () => this.#line(kind));
    return { kind, lines, name: `b${this.#serial++}` };
  }

  #insert(list, item) {
    list.splice(this.#below(list.length + 1), 0, item);
  }

  #remove(list) {
    return list.length > 1 ? list.splice(this.#below(list.length), 1) : [];
  }

  #move(list) {
    for (const item of this.#remove(list)) this.#insert(list, item);
  }

  #reword(sentence: string) {
    return sentence.replace(/\w+\.$/, `${this.#word()}.`);
  }

  get #field() {
    return { value: this.#syntax.write(this.#source), format: this.#format, from: 'en', to: 'es' };
  }

  #place(page: Block[]) {
    const block = this.#pick(page);
    const line = this.#pick(block.lines);
    return { block, line, sentences: line.sentences, at: this.#below(line.sentences.length) };
  }

  #changeSource() {
    const page = this.#source;
    const { block, line, sentences, at } = this.#place(page);
    const isList = block.kind !== 'paragraph';
    const changes = {
      reword: () => sentences.splice(at, 1, this.#reword(sentences[at])),
      replace: () => sentences.splice(at, 1, this.#sentence()),
      relink: () => sentences.splice(at, 1, sentences[at].replace(/\(\/\d+\)/, `(/${this.#serial++})`)),
      reprice: () => Object.assign(line, { price: line.price && `${this.#serial++}` }),
      addSentence: () => this.#insert(sentences, this.#sentence()),
      removeSentence: () => this.#remove(sentences),
      moveSentence: () => this.#move(sentences),
      addLine: () => isList && this.#insert(block.lines, this.#line(block.kind)),
      replaceLine: () => Object.assign(line, this.#line(block.kind)),
      removeLine: () => this.#remove(block.lines),
      moveLine: () => this.#move(block.lines),
      addBlock: () => this.#insert(page, this.#block()),
      removeBlock: () => this.#remove(page),
      moveBlock: () => this.#move(page),
    };
    const name = this.#pick(Object.keys(changes));
    changes[name]();
    this.#isBehind = true;
    this.#hasSourceMoved ||= name.startsWith('move');
    this.log.push(`source ${name}: ${JSON.stringify(this.#field.value)}`);
  }

  /** Notes what a sentence of the translator's is meant to answer. */
  #written(sentence: string, meaning: Meaning) {
    this.#meanings.set(wordsOf(sentence), { ...meaning, isPersons: true });
    return sentence;
  }

  #meaningOf(sentence: string): Meaning {
    const words = wordsOf(sentence);
    return this.#meanings.get(words) ?? { sources: [machine(words)] };
  }

  async #editValue() {
    const page = this.#syntax.read(this.#text.value);
    const { block, sentences, at } = this.#place(page);
    if (sentences.length === 0) return;
    const [old, next] = sentences.slice(at);
    const meaning = this.#meaningOf(old);
    const present = new Set(sentencesOf(this.#source).map(wordsOf));
    // A change to a sentence whose source has changed meanwhile could be meant for either version.
    const isClear = (sentence) => this.#meaningOf(sentence).sources.every((source) => present.has(source));
    const isSimple = (sentence) =>
      sentence &&
      isClear(sentence) &&
      this.#meaningOf(sentence).sources.length === 1 &&
      !this.#meaningOf(sentence).share;
    const correct = () => isClear(old) && sentences.splice(at, 1, this.#written(this.#reword(old), meaning));
    const edits = {
      correct,
      correctAndSort: () => [correct(), this.#move(block.lines)],
      rewrite: () =>
        isSimple(old) &&
        !linksOf(old).length &&
        sentences.splice(at, 1, this.#written(this.#sentence(5, true), meaning)),
      join: () => {
        if (!isSimple(old) || !isSimple(next)) return;
        const sources = [...meaning.sources, ...this.#meaningOf(next).sources];
        sentences.splice(at, 2, this.#written(`${old.slice(0, -1)} y ${next.toLowerCase()}`, { sources }));
      },
      split: () => {
        if (!isSimple(old)) return;
        const words = old.split(' ');
        const halves = [`${words.slice(0, 2).join(' ')}.`, capital(words.slice(2).join(' '))];
        sentences.splice(at, 1, ...halves.map((half) => this.#written(half, { ...meaning, share: 0.5 })));
      },
      add: () =>
        !this.#isBehind &&
        this.#dropped.size === 0 &&
        this.#insert(sentences, this.#written(this.#sentence(5, true), { sources: [] })),
      drop: () => {
        if (!isSimple(old) || (sentences.length === 1 && block.lines.length === 1)) return;
        if (sentences.length > 1) sentences.splice(at, 1);
        else block.lines = block.lines.filter((line) => line.sentences !== sentences);
        this.#dropped.set(meaning.sources[0], false);
      },
      moveSentence: () => this.#move(sentences),
      sort: () => block.lines.reverse(),
      moveBlock: () => this.#move(page),
    };
    const name = this.#pick(Object.keys(edits));
    edits[name]();
    const value = this.#syntax.write(page);
    this.log.push(`translator ${name}: ${JSON.stringify(value)}`);
    this.#store(await recordEdit(this.#text, this.#field, value, 'ana'));
    expect(this.#text.value).toEqual(value);
    await this.#checkPairs();
  }

  async #setSegment() {
    if (this.#isBehind) return;
    const row = this.#pick(await listSegments(this.#text, this.#field));
    const before = sentencesOf(this.#syntax.read(this.#text.value));
    const source = wordsOf(row.source);
    const answers = before.filter((sentence) => this.#meaningOf(sentence).sources.includes(source));
    if (answers.some((sentence) => this.#meaningOf(sentence).sources.length > 1)) return;
    const target = this.#written(this.#reword(machine(row.source)), { sources: [source] });
    this.log.push(`segment ${row.source}: ${target}`);
    const { text, refused } = await setSegments(this.#text, this.#field, [{ id: row.id, target }], 'ana');
    this.#store(text);
    this.#dropped.delete(source);
    const after = sentencesOf(this.#syntax.read(text.value));
    expect([...refused]).toEqual([]);
    expect(after.filter((it) => wordsOf(it) !== wordsOf(target))).toEqual(before.filter((it) => !answers.includes(it)));
    this.#checkAnswers();
  }

  #approve() {
    if (this.#isBehind) return;
    this.log.push('approve');
    this.#store(approveSegments(this.#text));
    for (const source of this.#dropped.keys()) this.#dropped.set(source, true);
  }

  #store(text) {
    this.#text = JSON.parse(JSON.stringify(text));
  }

  async #merge() {
    if (this.#text) await expectShortCutsHold(this.#text, this.#field);
    const before = this.#text ? sentencesOf(this.#syntax.read(this.#text.value)) : [];
    const plan = await planMerge(this.#text, this.#field, { redo: this.#below(2) ? 'machine' : undefined });
    const { text, lost } = await plan.apply(
      plan.segments.map(({ source, isNeeded }) => (isNeeded ? machine(source) : undefined)),
    );
    this.log.push(`merged: ${JSON.stringify(text.value)}, lost: ${JSON.stringify(lost)}`);
    this.#store(text);
    const present = new Set(sentencesOf(this.#source).map(wordsOf));
    for (const source of this.#dropped.keys()) if (!present.has(source)) this.#dropped.delete(source);

    // Invariant 1: a person's wording and order stay, and nothing of theirs goes unreported.
    const after = sentencesOf(this.#syntax.read(text.value)).map(wordsOf);
    const reported = lost.map(({ target }) => wordsOf(target)).join(' ');
    for (const sentence of before.map(wordsOf)) {
      const { sources, isPersons } = this.#meaningOf(sentence);
      if (sources.length > 0 && sources.every((source) => present.has(source))) expect(after).toContain(sentence);
      else if (isPersons && !after.includes(sentence)) expect(reported).toContain(sentence);
    }
    const order = before.map(wordsOf).filter((sentence) => after.includes(sentence));
    if (!this.#hasSourceMoved) expect(after.filter((sentence) => order.includes(sentence))).toEqual(order);
    this.#isBehind = false;
    this.#hasSourceMoved = false;
    this.#checkAnswers();
    await this.#checkPairs();
  }

  /** Invariants 2 and 4: each sentence is answered once, with its links and beside its price, and no other is. */
  #checkAnswers() {
    const counts = new Map<string, number>();
    const links = [];
    const priceOf = new Map(
      linesOf(this.#source).flatMap(({ sentences, price }) => sentences.map((it) => [wordsOf(it), price])),
    );
    for (const { sentences, price } of linesOf(this.#syntax.read(this.#text.value))) {
      for (const sentence of sentences) {
        const { sources, share = 1 } = this.#meaningOf(sentence);
        for (const source of sources) {
          counts.set(source, (counts.get(source) ?? 0) + share);
          expect([source, price]).toEqual([source, priceOf.get(source)]);
        }
        links.push(...linksOf(sentence));
        const own = sentencesOf(this.#source).filter((it) => sources.includes(wordsOf(it)));
        for (const link of linksOf(sentence)) expect(own.join(' ')).toContain(link);
      }
    }
    const wanted = sentencesOf(this.#source).filter((sentence) => !this.#dropped.has(wordsOf(sentence)));
    expect(Object.fromEntries(counts)).toEqual(Object.fromEntries(wanted.map((sentence) => [wordsOf(sentence), 1])));
    expect(links.sort()).toEqual(linksOf(wanted.join(' ')).toSorted());
    const omitted = [...this.#dropped.values()].filter((isApproved) => !isApproved).length;
    expect(summarize(this.#text)).toMatchObject({ omitted, stale: 0, uncertain: 0, waiting: 0 });
  }

  /** Invariant 3: a pair that is called certain is right, as is who wrote it. */
  async #checkPairs() {
    for (const { source, target, isCertain, writtenBy } of await listSegments(this.#text, this.#field)) {
      if (!isCertain) continue;
      const meanings = target.split(/(?<=\.) /).map((sentence) => this.#meaningOf(sentence));
      expect(meanings.map(({ sources }) => sources)).toEqual(meanings.map(() => [wordsOf(source)]));
      expect(meanings.reduce((sum, { share = 1 }) => sum + share, 0)).toBe(1);
      expect(writtenBy).toBe(meanings[0].isPersons ? 'person' : 'machine');
    }
  }
}

function capital(text: string) {
  return text[0].toUpperCase() + text.slice(1);
}
