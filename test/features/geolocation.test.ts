import { describe, expect, test } from 'vitest';
import { cellsOf, coverOf } from '../../features/geolocation/grid.ts';
import { readPolygon } from '../../features/geolocation/polygon.ts';
import { nearRegion, withinRegion } from '../../features/geolocation/regions.ts';
import {
  boxAround,
  distance,
  EARTH_RADIUS_METRES,
  isPoint,
  splitAtDateLine,
} from '../../features/geolocation/sphere.ts';
import { seededRandom } from './support.ts';

const at = (lat, long) => ({ lat, long });
const [PARIS, LONDON] = [at(48.8566, 2.3522), at(51.5074, -0.1278)];
const isInBox = (box, { lat, long }) =>
  splitAtDateLine(box).some((it) => lat >= it.south && lat <= it.north && long >= it.west && long <= it.east);

describe('the sphere', () => {
  test('a point is two numbers within range', () => {
    expect(isPoint(at(-90, 180))).toBe(true);
    expect([at(91, 0), at(0, -181), at('1', 2), at(Number.NaN, 0), [1, 2], null].filter(isPoint)).toEqual([]);
  });

  test('distance is the great-circle angle', () => {
    expect(distance(at(0, 0), at(90, 0))).toBeCloseTo(Math.PI / 2, 12);
    expect(Math.round((distance(PARIS, LONDON) * EARTH_RADIUS_METRES) / 1000)).toBe(344);
  });

  test('two spellings of one point are exactly zero apart', () => {
    expect(distance(at(10, 180), at(10, -180))).toBe(0);
    expect(distance(at(90, 0), at(90, 120))).toBe(0);
  });

  test('the box around a circle wraps at the date line, and has every longitude at a pole', () => {
    const twoDegrees = Math.PI / 90;
    expect(boxAround(at(0, 179), twoDegrees)).toMatchObject({ west: expect.closeTo(177), east: expect.closeTo(-179) });
    expect(boxAround(at(89, 0), twoDegrees)).toEqual({ west: -180, east: 180, south: expect.closeTo(87), north: 90 });
  });

  test('a box is split at the date line, and one that touches it matches both 180 and -180', () => {
    expect(splitAtDateLine({ west: 170, east: -170, south: 0, north: 1 })).toEqual([
      { west: 170, east: 180, south: 0, north: 1 },
      { west: -180, east: -170, south: 0, north: 1 },
    ]);
    expect(isInBox({ west: 170, east: 180, south: 0, north: 1 }, at(0.5, -180))).toBe(true);
  });
});

describe('the grid', () => {
  test('a point is in one cell of each level, named level/column/row', () => {
    expect(cellsOf(at(0, 0)).join(' ')).toBe('16/32768/16384 13/4096/2048 10/512/256 7/64/32 4/8/4 0/0/0');
  });

  test('a small box is covered by fine cells, and the world by the one coarsest', () => {
    expect(coverOf({ west: 0, east: 0.006, south: 0, north: 0.001 })).toEqual(['16/32768/16384', '16/32769/16384']);
    expect(coverOf({ west: -180, east: 180, south: -90, north: 90 })).toEqual(['0/0/0']);
  });

  test('neither the box nor the cells of a circle lose a point on its rim', () => {
    const random = seededRandom(1);
    for (let round = 0; round < 500; round++) {
      const centre = at(180 * random() - 90, 360 * random() - 180);
      const step = () => (random() - 0.5) * 10 ** ((round % 6) - 3);
      const point = at(Math.max(-90, Math.min(90, centre.lat + step())), ((centre.long + step() + 540) % 360) - 180);
      const box = boxAround(centre, distance(centre, point));
      const cover = coverOf(box);
      const found = { inBox: isInBox(box, point), inCover: cellsOf(point).some((cell) => cover.includes(cell)) };
      expect(found, JSON.stringify({ centre, point })).toEqual({ inBox: true, inCover: true });
      expect(cover.length).toBeLessThanOrEqual(128);
    }
  });
});

describe('polygons', () => {
  const square = (from, to) => [
    [from, from],
    [to, from],
    [to, to],
    [from, to],
    [from, from],
  ];
  const polygon = (...rings) => readPolygon({ type: 'Polygon', coordinates: rings });

  test.each([
    ['anticlockwise', (ring) => ring],
    ['clockwise', (ring) => ring.toReversed()],
  ])('rings drawn %s enclose their smaller side, and the second is a hole', (_, turn) => {
    const { contains } = polygon(turn(square(0, 10)), turn(square(4, 6)));
    expect([at(1, 1), at(5, 5), at(20, 20)].map(contains)).toEqual([true, false, false]);
  });

  test('edges are great circles, so a northern edge bulges towards the pole', () => {
    const { box, contains } = polygon(square(0, 60));
    expect([contains(at(62, 30)), isInBox(box, at(62, 30))]).toEqual([true, true]);
  });

  test('an open ring and another kind of geometry are refused', () => {
    expect(() => polygon(square(0, 1).slice(0, 4))).toThrow('the last is the first again');
    expect(() => readPolygon({ type: 'Point', coordinates: [0, 0] })).toThrow('Polygon or MultiPolygon');
  });
});

describe('query operators', () => {
  test.each([
    ['$near', at(0, 0), 112_000, 'metres'],
    ['$near', { $geometry: { type: 'Point', coordinates: [0, 0] } }, 112_000, 'metres'],
    ['$near', [0, 0], 1.01, 'degrees'],
    ['$nearSphere', [0, 0], 0.0176, 'radians'],
  ])('%s of %j takes %d as %s', (operator, operand, $maxDistance) => {
    const { contains } = nearRegion(operator, operand, { $maxDistance });
    expect([contains(at(0, 1)), contains(at(0, 1.02))]).toEqual([true, false]);
  });

  test('$box takes the south-west corner first, and each longitude first', async () => {
    const region = await withinRegion({
      $box: [
        [1, 2],
        [3, 4],
      ],
    });
    expect(region).toEqual({ box: { west: 1, south: 2, east: 3, north: 4 } });
    await expect(withinRegion({ $box: [at(4, 3), at(2, 1)] })).rejects.toThrow('south-west corner first');
  });
});
