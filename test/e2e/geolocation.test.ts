import { geoDistance } from 'd3-geo';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { B, master } from '../support/server.ts';
import { startTranslating } from '../support/translating.ts';

const api = await startTranslating();
const GEO = { 'f:geolocation': {} };
const EARTH = 6_378_100;

const query = (body, params = '') => api.ok('POST', `${B}/nodes/query?${params}`, body);
const titles = async (body, params?) => (await query(body, params)).rows.map(({ title }) => title);
const near = (long, lat, limits = {}) => ({
  $near: { $geometry: { type: 'Point', coordinates: [long, lat] }, ...limits },
});
const box = (...corners) => ({ $geoWithin: { $box: corners } });
const polygon = (...rings) => ({
  $geoWithin: { $geometry: { type: 'Polygon', coordinates: rings.map((it) => [...it, it[0]]) } },
});
const square = (west, south, east, north) => [
  [west, south],
  [east, south],
  [east, north],
  [west, north],
];

describe('places', async () => {
  const PLACES = {
    Paris: [2.3522, 48.8566],
    London: [-0.1276, 51.5072],
    Berlin: [13.405, 52.52],
    Suva: [178.44, -18.14],
    Apia: [-171.77, -13.83],
    Line: [-180, -16],
    Pole: [77, 90],
    Camp: [-170, 89.5],
    Drift: [10, 89],
  };
  for (const [title, [long, lat]] of Object.entries(PLACES))
    await api.create({ title, set: 'a', loc: { lat, long }, _features: GEO });
  const loc = { lat: 48.86, long: 2.35 };
  await api.create({ title: 'No feature', set: 'a', loc });
  await api.create({ title: 'Switched off', set: 'a', loc, _features: { 'f:geolocation': { enabled: false } } });
  await api.create({ title: 'Nowhere', set: 'a', _features: GEO });

  test.each([
    [near(2, 49, { $maxDistance: 1e6 }), ['Paris', 'London', 'Berlin']],
    [near(2.3522, 48.8566, { $minDistance: 343_000, $maxDistance: 345_000 }), ['London']],
    [{ $near: { lat: 52, long: 13 }, $maxDistance: 900_000 }, ['Berlin', 'Paris']],
    [{ $nearSphere: [13, 52], $maxDistance: 900_000 / EARTH }, ['Berlin', 'Paris']],
    [{ $near: [13, 52], $maxDistance: 1 }, ['Berlin']],
    [near(-179.9, -16, { $maxDistance: 1e6 }), ['Line', 'Suva', 'Apia']],
    [near(180, -16, { $maxDistance: 0 }), ['Line']],
    [near(10, 89.9, { $maxDistance: 150_000 }), ['Pole', 'Camp', 'Drift']],
    [near(0, 90, { $maxDistance: 0 }), ['Pole']],
    [{ ...near(14, 52), ...box([-1, 48], [3, 52]) }, ['Paris', 'London']],
  ])('%j gives %j, nearest first', async (condition, expected) => {
    expect(await titles({ set: 'a', loc: condition })).toEqual(expected);
  });

  test.each([
    [box([-1, 48], [3, 52]), ['London', 'Paris']],
    [box({ lat: -20, long: 170 }, { lat: -10, long: -170 }), ['Apia', 'Line', 'Suva']],
    [box([179, -20], [180, -10]), ['Line']],
    [box([0, 88], [20, 90]), ['Drift', 'Pole']],
    [{ $geoWithin: { $centerSphere: [[179, -17], 300_000 / EARTH] } }, ['Line', 'Suva']],
    [polygon(square(170, -20, -170, -10)), ['Apia', 'Line', 'Suva']],
    [polygon(square(-5, 45, 20, 55).reverse(), square(1, 48, 3, 50)), ['Berlin', 'London']],
    [
      polygon([
        [0, 88],
        [120, 88],
        [-120, 88],
      ]),
      ['Camp', 'Drift', 'Pole'],
    ],
  ])('%j gives %j', async (condition, expected) => {
    expect(await titles({ $and: [{ set: 'a' }, { loc: condition }] }, 'sort[title]=1')).toEqual(expected);
  });

  test('pages, counts and projects like any query', async () => {
    const found = await query(
      { set: 'a', title: { $ne: 'London' }, loc: near(2, 49), _fields: { title: 1 } },
      'skip=1&limit=1',
    );
    expect(found).toMatchObject({ total_rows: 8, rows: [{ title: 'Berlin' }] });
    expect(found.rows[0]).not.toHaveProperty('loc');
  });
});

test('the index loses no point, wherever the circle lies', async () => {
  const around = (bound) =>
    fc.oneof(
      fc.integer({ min: -bound * 100, max: bound * 100 }).map((it) => it / 100),
      fc.integer({ min: -200, max: 200 }).map((it) => Math.sign(it) * bound - it / 100),
    );
  const points = fc.tuple(around(180), around(90));
  const all = fc.sample(points, { seed: 1, numRuns: 60 });
  for (const [title, [long, lat]] of all.entries())
    await api.create({ title, set: 'b', loc: { lat, long }, _features: GEO });
  const property = fc.asyncProperty(points, fc.nat(all.length - 1), async (centre, rim) => {
    const radius = geoDistance(centre, all[rim]) + 1e-9;
    const expected = [...all.keys()].filter((index) => geoDistance(centre, all[index]) <= radius);
    const condition = { $geoWithin: { $centerSphere: [centre, radius] } };
    expect(await titles({ set: 'b', loc: condition }, 'sort[title]=1')).toEqual(expected);
  });
  await fc.assert(property, { seed: 2, numRuns: 40 });
});

test.each([false, true])('a localized query finds translations where their master is (review: %s)', async (review) => {
  const set = `review ${review}`;
  const _features = { ...master({}, { review, excludePaths: ['set'] })._features, ...GEO };
  const node = await api.create({ title: 'Harbour', set, loc: { lat: 10, long: 10 }, _features });
  const { _doc, _system } = await api.draft(node);
  if (review) await api.ok('POST', `${B}/nodes/${_doc}/approve`, { changeset: _system.changeset });
  const at = (degrees) => titles({ set, loc: near(degrees, degrees, { $maxDistance: 1000 }) }, 'locale=es');
  expect(await at(10)).toEqual(['HARBOUR']);
  await api.save(node, { loc: { lat: -40, long: -40 } });
  expect([await at(10), await at(-40)]).toEqual([[], ['HARBOUR']]);
  await api.ok('DELETE', `${B}/nodes/${node._doc}/features/f:geolocation?wait=true`);
  expect(await at(-40)).toEqual([]);
  await api.ok('POST', `${B}/nodes/${node._doc}/features/f:geolocation?wait=true`);
  expect(await at(-40)).toEqual(['HARBOUR']);
});

test('content that is already there is indexed when its type gets the feature', async () => {
  const type = await api.defineType('geo:shop', {});
  await api.createMaster({ _type: 'geo:shop', title: 'Shop', loc: { lat: 5, long: 5 } });
  await api.create({ _type: 'geo:shop', title: 'Off the map', loc: { lat: 'far', long: 5 } });
  const found = (locale) => titles({ _type: 'geo:shop', loc: near(5, 5) }, `locale=${locale}`);
  await api.save(type, { mandatoryFeatures: GEO });
  expect([await found('en'), await found('es')]).toEqual([['Shop'], ['SHOP']]);
  await api.save(type, { mandatoryFeatures: {} });
  expect([await found('en'), await found('es')]).toEqual([[], []]);
});

test('loc is validated', async () => {
  expect(await api.refusal('POST', `${B}/nodes`, { loc: { lat: 91 }, _features: GEO })).toMatch(
    /^400 .*loc\/long is required; loc\/lat must be <= 90/,
  );
});

test.each([
  [{ loc: near(0, 91) }, /lat within ±90/],
  [{ loc: near(0, 0, { $maxDistance: -1 }) }, /\$maxDistance must be a number, 0 or more/],
  [{ loc: near(0, 0, { $radius: 1 }) }, /does not take \$radius/],
  [{ loc: box([0, 10], [1, 5]) }, /south-west corner first/],
  [{ loc: { $geoWithin: { $center: [[0, 0], 1] } } }, /one of \$box, \$centerSphere and \$geometry/],
  [
    {
      loc: polygon([
        [0, 0],
        [1, 1],
      ]),
    },
    /four or more points/,
  ],
  [{ $or: [{ loc: near(0, 0) }] }, /not inside \$or/],
  [{ loc: near(0, 0), $and: [{ loc: near(1, 1) }] }, /only one \$near/],
  [{ place: near(0, 0) }, /\$near on "place" is not supported/],
])('%j is refused', async (body, message) => {
  expect(await api.refusal('POST', `${B}/nodes/query`, body)).toMatch(new RegExp(`^400 .*${message.source}`));
});
