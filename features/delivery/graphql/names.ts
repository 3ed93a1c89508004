/** GraphQL names have only ASCII letters, digits and `_`, start with no digit and no `__`, and must be unique. */

function spell(text: string): string {
  const letters = text.normalize('NFD').replace(/\p{M}/gu, '');
  return letters.replace(/\W/g, '_').replace(/^_+|^(?=\d)|^$/, '_');
}

/** `site:blog-post` gives `Site_Blog_Post`. */
export function typeName(qname: string): string {
  return spell(qname).replace(/(?<=^|_)[a-z]/g, (letter) => letter.toUpperCase());
}

/** The names of one scope. */
export class Names {
  readonly #taken: Set<string>;

  constructor(reserved: string[]) {
    this.#taken = new Set(reserved);
  }

  /** A free name for the text: `hero-image` gives `hero_image`, and if that is taken `hero_image_2`. */
  claim(text: string): string {
    const wanted = spell(text);
    let name = wanted;
    for (let count = 2; this.#taken.has(name); count++) name = spell(`${wanted}_${count}`);
    this.#taken.add(name);
    return name;
  }

  /** A name for each text. Those that are names already choose first. */
  claimAll(texts: string[]): Map<string, string> {
    const isName = (text: string): number => Number(spell(text) === text);
    return new Map(texts.toSorted((a, b) => isName(b) - isName(a)).map((text) => [text, this.claim(text)]));
  }
}
