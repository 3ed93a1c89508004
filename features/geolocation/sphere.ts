import { isObject } from 'dragoman-cms/feature';

export type Point = { lat: number; long: number };

/** In degrees. With `west` greater than `east`, it crosses the date line. */
export type Box = { west: number; south: number; east: number; north: number };

/** The radius that MongoDB uses, so that distances agree with it. */
export const EARTH_RADIUS_METRES = 6_378_100;
export const RADIANS_PER_DEGREE = Math.PI / 180;

/** About ten centimetres, added to a bounding box so that rounding cannot exclude a point on the circle's edge. */
const MARGIN_DEGREES = 1e-6;

export function isPoint(value: unknown): value is Point {
  const isWithin = (number: unknown, bound: number): boolean => typeof number === 'number' && Math.abs(number) <= bound;
  return isObject(value) && isWithin(value.lat, 90) && isWithin(value.long, 180);
}

/** The great-circle distance in radians, by the haversine formula. */
export function distance(a: Point, b: Point): number {
  const haversine = (degrees: number): number => Math.sin(((degrees % 360) * RADIANS_PER_DEGREE) / 2) ** 2;
  // The cosine of the latitude, written so that it is exactly 0 at the poles.
  const cosLatitude = ({ lat }: Point): number => Math.sin((90 - Math.abs(lat)) * RADIANS_PER_DEGREE);
  const square = haversine(a.lat - b.lat) + cosLatitude(a) * cosLatitude(b) * haversine(a.long - b.long);
  return 2 * Math.asin(Math.sqrt(Math.min(square, 1)));
}

/**
 * The bounding box of a circle whose radius is in radians. If the circle reaches a pole, the box has every longitude.
 */
export function boxAround({ lat, long }: Point, radius: number): Box {
  const reach = radius / RADIANS_PER_DEGREE + MARGIN_DEGREES;
  const band = { south: Math.max(lat - reach, -90), north: Math.min(lat + reach, 90) };
  if (Math.abs(lat) + reach >= 90) return { ...band, west: -180, east: 180 };
  const spread =
    Math.asin(Math.sin(reach * RADIANS_PER_DEGREE) / Math.cos(lat * RADIANS_PER_DEGREE)) / RADIANS_PER_DEGREE;
  const wrap = (degrees: number): number => ((degrees + 540) % 360) - 180;
  return { ...band, west: wrap(long - spread), east: wrap(long + spread) };
}

/**
 * Splits a box into boxes with `west <= east`, which plain range conditions can test. Extra boxes cover points that
 * have several spellings: longitude 180 is also -180, and a pole may be given with any longitude.
 */
export function splitAtDateLine(box: Box): Box[] {
  const { west, east, south, north } = box;
  const sides =
    west <= east
      ? [box]
      : [
          { ...box, east: 180 },
          { ...box, west: -180 },
        ];
  const onDateLine = [west, east].filter((long) => Math.abs(long) === 180);
  const poles = [south, north].filter((lat) => Math.abs(lat) === 90);
  return [
    ...sides,
    ...onDateLine.map((long) => ({ ...box, west: -long, east: -long })),
    ...poles.map((lat) => ({ west: -180, east: 180, south: lat, north: lat })),
  ];
}
