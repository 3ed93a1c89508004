import { describe, expect, test } from 'vitest';
import { segmentsOf, translated } from './support.ts';

// The sentences are model-written. `¦` marks where one ends.
test.each([
  ['de', 'Wir feiern am 3. Advent im 2. Stock. ¦Gäste sind willkommen.'],
  ['de-AT', 'Wir zahlen 5 Mio. Euro zzgl. Versand. ¦Es kostet 3 Mio. ¦Das ist viel.'],
  ['de', 'Zu seinem 100. Geburtstag kam Ludwig XIV. Besuch machen. ¦Wir öffnen um 9. ¦Kinder zahlen nichts.'],
  ['de', 'Der 1. Preis ist ein Rad, v. a. Kinder mögen es. ¦Das ist ein Test. ¦Kinder mögen ihn.'],
  ['pl', 'Mieszkamy przy ul. Długiej, m.in. Anna i św. Jan. ¦Było to w 2020 r. ¦Potem wyjechał.'],
  ['cs', 'Bydlí v ul. Dlouhá, v tzv. Starém městě. ¦Je to blízko.'],
  ['nl', 'Dhr. Jansen bezoekt o.a. Amsterdam. ¦Hij reist per trein.'],
  ['fr', 'Voir M. Dupont, av. Foch. ¦Il aime la mer. ¦Paul aussi.'],
  ['es', 'Ud. Vive con el Excmo. Señor junto al mar. ¦María toma vitamina C. ¦El resto no.'],
  ['it', "C'è l'avvocato con il dott. Rossi. ¦Marco aspetta."],
  ['ru', 'Он живёт в г. Москве на ул.Ленина с 2020 г. ¦Дом новый.'],
  ['tr', 'Doç. Ali 2. Dünya Savaşı dersini verir. ¦Ders uzun.'],
  ['hu', 'A bolt jan. 5. Kedd napján zárva. ¦Holnap nyitunk.'],
  ['ar', 'قال د. سمير إن المتجر مفتوح. ¦وصل أ.د. خالد أمس.'],
  ['hi', 'डॉ. शर्मा आए हैं। ¦वे ठीक हैं।'],
  ['th', 'ร้านปิดวันที่ 5 ม.ค. ตั้งแต่ 9.00 น. ถึงเที่ยง'],
  ['ja', '店長は「本日は満席です。明日どうぞ。」と言いました。¦iPhoneで予約できます。¦「はい。」¦彼は帰った。'],
  ['ko', '그는 "오늘은 쉽니다."라고 말했다. ¦내일 엽니다.'],
  ['zh', '“今天休息。”他说。¦明天开门。'],
  ['en', 'Let us go. ¦On we went. ¦He is 12. ¦Children pay less.'],
])('sentences in %s: %s', async (from, text) => {
  expect(await segmentsOf(text.replaceAll('¦', ''), 'text', { from })).toEqual(text.split(/ ?¦/));
});

describe('bars', () => {
  test.each([
    ['text', 'Red|House||Garden', ['Red', 'House', 'Garden']],
    ['text', '"Red"|"House"', ['"Red"', '"House"']],
    ['html', '<title>Our shop | Fresh <b>bread</b></title>', ['Our shop', 'Fresh <1>bread</1>']],
    ['markdown', '**Home** | About us', ['Home', 'About us']],
    ['text', 'Dear *|FNAME|*, press the "|" key.', ['Dear <1/>, press the "|" key.']],
  ])('%s: %s', async (format, value, expected) => {
    expect(await segmentsOf(value, format)).toEqual(expected);
    const result = await translated(value, format);
    expect(result.toLowerCase()).toBe(value.toLowerCase());
  });
});

describe('drop caps', () => {
  test.each([
    [
      '<p><span class="dropcap">T</span>he garden.</p>',
      '¿El jardín?',
      '<p><span class="dropcap">¿E</span>l jardín?</p>',
    ],
    ['<p><span class="drop-cap">A</span> garden.</p>', 'Un jardín.', '<p><span class="drop-cap">U</span>n jardín.</p>'],
    ['<p><i><b>T</b>he big</i> garden.</p>', 'Un <1>gran</1> jardín.', '<p><b>U</b>n <i>gran</i> jardín.</p>'],
    ['**T**he garden.', 'El jardín.', '**E**l jardín.'],
    ['<p><b>I</b> agree.</p>', 'Acepto <1>yo</1>.', '<p>Acepto <b>yo</b>.</p>'],
  ])('%s', async (value, reply, expected) => expect(await translated(value, undefined, [reply])).toBe(expected));
});

test.each([
  ['Closed today. Open tomorrow.', ['休みです。', '明日です。'], '休みです。明日です。'],
  ['<p><b>Closed today!</b>\n  Open tomorrow.</p>', ['休み！', '明日。'], '<p><b>休み！</b>明日。</p>'],
  ['Closed today.\nOpen tomorrow.', ['休み。', '明日。'], '休み。\n明日。'],
  ['Closed today. Open tomorrow.', ['쉽니다.', '엽니다.'], '쉽니다. 엽니다.'],
])('no space follows a full-width stop: %j', async (value, replies, expected) => {
  expect(await translated(value, undefined, replies)).toBe(expected);
});

test.each([
  ['pl', ['W 1998 r. Anna otworzyła piekarnię.', 'Zamknęła ją w 2010 r.', 'Potem wyjechała.']],
  ['pl', ['Głosowanie ws. Mostu trwa.']],
  ['de', ['Der Ofen entstand um 1200 v. Chr. am Fluss.']],
  ['ja', ['名前の前に感嘆符 (!) を付けます。', '(これは任意です。)']],
])('in %s, years and remarks in brackets stay in their sentences: %j', async (from, sentences) =>
  expect(await segmentsOf(sentences.join(from === 'ja' ? '' : ' '), 'text', { from, to: 'en' })).toEqual(sentences),
);
