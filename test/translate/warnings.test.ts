import { expect, test } from 'vitest';
import { Glossary } from '../../src/shared/glossary.ts';
import { segmentWarnings } from '../../src/translate/warnings/warnings.ts';

const glossary = new Glossary([
  { term: 'cart', translation: 'carrito', locale: 'es' },
  { term: 'cart', translation: 'корзина', locale: 'ru' },
  { term: 'cart', translation: '购物车', locale: 'zh' },
  { term: 'Apple Watch' },
]);
const warn = (source, to, target, more = {}) => segmentWarnings({ source, target, from: 'en', to, ...more }, glossary);

test.each([
  ['It costs 1,200.50 euros.', 'de', 'Es kostet 1.200,5 Euro.'],
  ['It costs 1,200 euros.', 'fr', 'Cela coûte 1\u202f200 euros.'],
  ['It costs 1,200 euros.', 'es', 'Cuesta 1200 euros.'],
  ['It costs 1,200,000.', 'hi', 'इसकी कीमत 12,00,000 है।'],
  ['It weighs 1.250 kg.', 'de', 'Es wiegt 1,25 kg.'],
  ['Version 2.100 is out.', 'de', 'Version 2.100 ist da.'],
  ['We open at 3:30 pm.', 'fr', 'Nous ouvrons à 15h30.'],
  ['We open at 9am.', 'de', 'Wir öffnen um 09:00 Uhr.'],
  ['Due on 03/12/2025.', 'de', 'Fällig am 12.03.2025.'],
  ['Room 125', 'ar', 'الغرفة ١٢٥'],
  ['We close on 20 March.', 'ja', '3月２０日に閉店します。'],
  ['Line 1<1/>200 seats', 'es', 'Línea 1<1/>plazas: 200'],
  ['See <1>this</1> and <2/>.', 'es', 'Vea <2/> y <1>esto</1>.'],
  ['Fill the cart.', 'es', 'Llene los Carritos.'],
  ['Fill the cart.', 'ru', 'Наполните корзину.'],
  ['Fill the cart with everything that you like.', 'zh', '把喜欢的都放进购物车。'],
  ['Apple Watch', 'ru', 'Apple Watch'],
  ['Hotel', 'es', 'Hotel'],
  ['The shop is open.', 'en-GB', 'The shop is open.'],
  ['FAQ', 'es', 'Preguntas frecuentes'],
])('no warning for %s in %s', (source, to, target) => {
  expect(warn(source, to, target)).toEqual([]);
});

test.each([
  ['It costs 12 euros.', 'es', 'Cuesta 21 euros.', 'numbers', 'The source has 12, but the translation has 21'],
  ['Take 1.5 tablets.', 'es', 'Tome 15 pastillas.', 'numbers', 'The source has 1.5, but the translation has 15'],
  ['Pay 1,500 now.', 'de', 'Zahle jetzt 1,5.', 'numbers', 'The source has 1,500, but the translation has 1,5'],
  ['We open at 3 am.', 'de', 'Ab 15 Uhr offen.', 'numbers', 'The source has 3, but the translation has 15'],
  ['Wait 5 days.', 'es', 'Espere unos días.', 'numbers', 'The translation lacks 5'],
  ['Wait 5 days.', 'ja', '6日お待ちください。', 'numbers', 'The translation lacks 5'],
  ['Wait some days.', 'es', 'Espere 5 días.', 'numbers', 'The source does not have 5'],
  ['Fill the cart.', 'es', 'Llene la cesta.', 'glossary', 'By the glossary, "cart" should be "carrito"'],
  ['My Apple Watch', 'es', 'Mi reloj Apple', 'glossary', 'By the glossary, "Apple Watch" should stay as it is'],
  ['Winter <1>sale</1>', 'es', 'Winter <1>sale</1>', 'untranslated', 'The translation is the same as the source'],
  ['Hotel', 'ru', 'Hotel', 'untranslated', 'The translation is the same as the source'],
  ['Welcome', 'es', ' ', 'length', 'The translation is empty'],
  ['The shop is closed for the whole winter.', 'es', 'Cerrado.', 'length', /much shorter/],
  ['Closed.', 'es', 'La tienda está cerrada durante todo el invierno.', 'length', /much longer/],
])('%s in %s as %s: %s', (source, to, target, code, message) => {
  expect(warn(source, to, target)).toEqual([
    { code, message: typeof message === 'string' ? message : expect.stringMatching(message) },
  ]);
});

test('maxLength counts code points', () => {
  expect(warn('Hello 👋', 'es', 'Hola 👋', { maxLength: 6 })).toEqual([]);
  expect(warn('Hello 👋', 'es', 'Hola 👋', { maxLength: 5 })).toMatchObject([{ code: 'length' }]);
});
