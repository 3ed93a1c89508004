/** What each language does with a full stop besides ending a sentence. */
import { createRequire } from 'node:module';
import { LRUCache } from 'lru-cache';

/** Lists of words, separated by spaces. Abbreviations are written without their last full stop. */
interface LanguageRow {
  /** Abbreviations that stand before a name or a noun, and so never end a sentence. */
  leading?: string;
  /** Abbreviations that may also end a sentence. They add to those of CLDR. */
  others?: string;
  /** Ordinary words that CLDR lists as abbreviations. */
  words?: string;
  /** Words that are capitalized only at the start of a sentence. After an abbreviation, they show that one ended. */
  starters?: string;
  /** Set if `3.` can mean "third". A list gives the words that such an ordinal follows; `true` allows any. */
  ordinals?: string | true;
  /** Set if CLDR lists the language's abbreviations. Its English list is not used: it has `Go.`, `On.` and `Is.`. */
  hasCldr?: true;
}

const NORWEGIAN: LanguageRow = {
  leading: 'hr fr dr st jf f.eks bl.a pga mht iflg ca kl inkl ekskl hhv dvs',
  starters: 'Den Det De Vi Jeg Du Han Hun En Et Men Og I På Når Hvis',
  ordinals: true,
};
const SERBO_CROATIAN: LanguageRow = {
  leading: 'dr mr prof g gđa sv ul br npr tj tzv др проф ул бр нпр тј тзв св',
  starters: 'To Ovo Mi Ja On Ona Oni Ali U Na Ako',
  ordinals: true,
};

/** By language code. All but CLDR's lists are model-written. */
const LANGUAGES: Record<string, LanguageRow> = {
  bg: { leading: 'гр ул бул проф доц д-р св напр т.е вж с', starters: 'Това Ние Аз Той Тя Те Но В На' },
  ca: { leading: 'av pl pg ctra sr sra dr dra p.ex núm', starters: 'El Els Les Un Una Això Però' },
  cs: {
    leading: 'ul nám tř sv p pí tzv např tj tzn resp popř mj č str prof doc Ing Mgr Bc MUDr JUDr PhDr RNDr vč cca',
    others: 'mil mld tis hod spol',
    starters: 'To Ten Ta My Já On Ona Ale V Na Je Pak Potom Pokud',
    ordinals: true,
  },
  da: {
    leading: 'hr fr frk dr skt jf f.eks bl.a pga mht ca kl inkl ekskl hhv dvs',
    others: 'mio mia',
    starters: 'Den Det De Vi Jeg Du Han Hun En Et Men Og På Når Hvis',
    ordinals: true,
  },
  de: {
    hasCldr: true,
    leading: 'zzgl abzgl bzgl bspw exkl einschl gem lt zw Hrn Frl med rer nat Univ Mag Hl',
    others: 'Tsd Mia Pkt Stk Bd Aufl Jh Anm Tab Gr max min mind gr kl dt engl ital amerik elektr versch allg insb usw',
    words: 'Alt Art App Ben Best Chin Dim Max PIN Port So Test am led',
    starters: `Der Die Das Den Dem Ein Eine Einen Er Sie Es Wir Ich Ihr Du Man Dies Diese Dieser Dieses Dann Danach Dort
      Da Daher Dabei Damit Dafür Dazu Deshalb Aber Doch Und Oder Auch Im In Am An Auf Aus Bei Mit Nach Für Von Zum Zur Ab
      Wenn Wer Was Wie Wo Als So Hier Heute Jetzt Nun Bitte Alle Unser Unsere`,
    ordinals: `am im vom zum zur beim ins ans der die das den dem des ein eine einem einen einer eines ab bis und oder seit
      als jeden jeder jedes jedem sein seine seinem seinen seiner ihr ihre ihrem ihren ihrer mein meine meinem meinen
      meiner unser unsere unserem unseren unserer dein deinen deinem euren diesem diesen dieser dieses in per`,
  },
  el: { leading: 'κ κα Δρ Αγ οδ Λεωφ π.χ δηλ βλ σελ αρ τηλ', starters: 'Ο Η Το Οι Τα Αυτό Αλλά' },
  es: {
    hasCldr: true,
    leading: 'Ud Uds Sto Sta Dña Lic Pza Gral EE',
    others: 'aprox tel art',
    words: 'All Bien Kit RAM Rol Sol col mar vid',
    starters: 'El La Los Las Un Una Este Esta Esto Es En Pero Se No Su Por Para Si Nosotros Después Luego',
  },
  et: { leading: 'hr pr dr prof nt vt nr', starters: 'See Me Ma Ta Aga Kui', ordinals: true },
  fi: { leading: 'esim mm ns ks vrt prof tri klo n', starters: 'Se Tämä Me Hän He Mutta Jos Kun', ordinals: true },
  fr: {
    hasCldr: true,
    leading: 'M MM Me Mgr Pr bd boul env ex',
    words: 'All Mart dest jeu mer quart',
    starters: 'Le La Les Un Une Il Elle Ils Elles Nous Vous Je On Ce Cette Ces Mais En Dans Pour Si Puis',
  },
  hi: { leading: 'डॉ प्रो श्री कु पं सं रु' },
  hr: SERBO_CROATIAN,
  hu: { leading: 'dr id ifj özv pl kb ill ún Szt prof', starters: 'A Az Ez Egy De Mi Ha Én', ordinals: true },
  id: { leading: 'Jl Bpk Sdr Ir Drs Hj Kec Kab No Rp Yth', starters: 'Ini Itu Kami Saya Dia Mereka Tetapi' },
  is: { leading: 'hr dr t.d m.a þ.e sbr kl', starters: 'Það Við Ég Hann Hún En', ordinals: true },
  it: {
    hasCldr: true,
    leading: 'Sig.ra Dott.ssa Prof.ssa Gent Egr Spett On es',
    words: 'on all',
    starters: 'Il Lo La Gli Le Un Una Questo Questa Noi Ma In Per Se Non Poi',
  },
  lt: { leading: 'p gerb dr prof šv pvz žr Nr', starters: 'Tai Mes Aš Jis Ji Bet Jei' },
  lv: { leading: 'dr prof sv piem sk Nr', starters: 'Tas Tā Mēs Es Viņš Viņa Bet Ja', ordinals: true },
  nb: NORWEGIAN,
  nl: {
    leading: 'dhr mevr mw dr drs ir ing mr prof ds bijv bv o.a t.o.v i.p.v m.b.t d.w.z t.a.v i.v.m m.u.v resp zgn nr',
    starters: 'De Het Een Dit Dat Deze Wij We Ik Hij Zij Ze Maar In Op Als Er',
  },
  nn: NORWEGIAN,
  no: NORWEGIAN,
  pl: {
    leading: `ul al pl os św ks im prof dr hab inż mgr płk gen p np m.in tzw tj tzn ok godz nr tel woj pow gm ds zob por
      wg art ust pkt str dot ang łac pt ws`,
    others: 'tys mln mld sp ur zm wyd red r w',
    starters: `To Ten Ta Te My Ja On Ona Oni Ale W Na Po Jest Nie Potem Jeśli Z Od Do Za Przez Dla Jego Jej Ich Był Była Było
      Jednak Obecnie Wtedy Następnie Według Podczas Gdy Kiedy`,
    ordinals: true,
  },
  pt: {
    hasCldr: true,
    leading: 'Eng Exmo Exma Sto Sta',
    words: 'Mar mar dez com pal',
    starters: 'O A Os As Um Uma Este Esta Isso Ele Ela Nós Mas Em No Na Para Se Não Depois',
  },
  ro: { leading: 'dl dna dr prof ing str bd bl nr jud sf ex', starters: 'Acest Aceasta Noi Eu El Ea Dar În' },
  ru: {
    hasCldr: true,
    leading: 'пр просп пер пл наб пос акад доц св тов напр т.е т.к т.н см ср',
    others: 'г с д р обл оз стр рис табл корп млн млрд',
    starters: 'Это Этот Эта Мы Я Он Она Они Вы Но А И В На По Там Затем Потом Если Тогда После',
  },
  sk: {
    leading: 'ul nám sv p tzv napr t.j resp príp č str prof doc Ing Mgr Bc MUDr JUDr PhDr cca',
    starters: 'To Ten Tá My Ja On Ona Ale V Na Je Potom Ak',
    ordinals: true,
  },
  sl: { leading: 'g ga dr mag prof sv ul npr t.i oz št', starters: 'To Ta Mi Jaz On Ona V Na Če', ordinals: true },
  sr: SERBO_CROATIAN,
  sv: {
    leading: 't.ex bl.a s.k dvs p.g.a fr.o.m t.o.m resp jfr kl dr prof exkl',
    starters: 'Den Det De Vi Jag Du Han Hon En Ett Men Och På När Om',
  },
  tr: {
    leading: 'Doç Yrd Op Uzm Sn Hz Mah Cad Sok Blv Apt No örn bkz',
    starters: 'Bu Şu O Biz Ben Bir Ama Sonra Ancak',
    ordinals: true,
  },
  uk: {
    leading: 'вул просп пров пл ім проф доц св напр див смт',
    others: 'м с р обл буд кв тис млн млрд',
    starters: 'Це Цей Ця Ми Я Він Вона Вони Але А І У В На Потім Якщо',
  },
  vi: { leading: 'TP Tp TS ThS GS PGS BS Q P' },
};

export interface LanguageRules {
  leading: ReadonlySet<string>;
  /** Abbreviations that end a sentence only before one of `starters`. */
  others: ReadonlySet<string>;
  /** The short names of months and weekdays, in lower case. They do not end a sentence before a number. */
  dates: ReadonlySet<string>;
  starters: ReadonlySet<string>;
  ordinals: ReadonlySet<string> | boolean;
}

type CldrSegments = { segments: { segmentations: { SentenceBreak: { standard: { suppression: string }[] } } } };

const rules = new LRUCache<string, LanguageRules>({ max: 200, memoMethod: buildRules });

/** The rules for a locale's language. Without a row of its own, it has only the names of its months and weekdays. */
export function rulesFor(locale: string): LanguageRules {
  return rules.memo(locale);
}

function buildRules(locale: string): LanguageRules {
  const { language } = new Intl.Locale(locale);
  const row = LANGUAGES[language] ?? {};
  const split = (list = ''): string[] => list.match(/\S+/g) ?? [];
  const words = new Set(split(row.words));
  const others = [...split(row.others), ...(row.hasCldr ? cldrAbbreviations(language) : [])];
  return {
    leading: new Set(split(row.leading)),
    others: new Set(others.filter((word) => !words.has(word))),
    dates: new Set(language === 'en' ? [] : dateAbbreviations(language)),
    starters: new Set(split(row.starters)),
    ordinals: typeof row.ordinals === 'string' ? new Set(split(row.ordinals)) : (row.ordinals ?? false),
  };
}

/** An entry of several words, such as `v. Chr.`, gives each of them. */
function cldrAbbreviations(language: string): string[] {
  const data: CldrSegments = createRequire(import.meta.url)(
    `cldr-segments-full/segments/${language}/suppressions.json`,
  );
  return data.segments.segmentations.SentenceBreak.standard.flatMap(
    ({ suppression }) => suppression.match(/\S+(?=\.(?: |$))/g) ?? [],
  );
}

function dateAbbreviations(language: string): string[] {
  const format = new Intl.DateTimeFormat(language, { weekday: 'short', day: 'numeric', month: 'short' });
  // Steps of 32 days pass through every month and every weekday.
  const dates = Array.from({ length: 12 }, (_, step) => format.format(new Date(2024, 0, 2 + step * 32)));
  return dates.flatMap((date) => date.toLowerCase().match(/\p{L}[\p{L}\p{M}]*/gu) ?? []);
}
