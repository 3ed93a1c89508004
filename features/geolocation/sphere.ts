import { isObject } from 'dragoman-cms/feature';

export type Point = { lat: number; long: number };

/** In degrees. With `west` greater than `east`, it crosses the date line. */
export type Box = { west: number; south: number; east: number; north: number };

/** The one that MongoDB takes. */
export const EARTH_RADIUS_METRES = 6_378_100;
export const RADIANS_PER_DEGREE = Math.PI / 180;

/** About ten centimetres, against rounding at the rim. */
const MARGIN_DEGREES = 1e-6;

export function isPoint(value: unknown): value is Point {
  const isWithin = (number: unknown, bound: number): boolean => typeof number === 'number' && Math.abs(number) <= bound;
  return isObject(value) && isWithin(value.lat, 90) && isWithin(value.long, 180);
}

/** The shortest way between two points, in radians. */
export function distance(a: Point, b: Point): number {
  const haversine = (degrees: number): number => Math.sin(((degrees % 360) * RADIANS_PER_DEGREE) / 2) ** 2;
  const width = ({ lat }: Point): number => Math.sin((90 - Math.abs(lat)) * RADIANS_PER_DEGREE);
  const square = haversine(a.lat - b.lat) + width(a) * width(b) * haversine(a.long - b.long);
  return 2 * Math.asin(Math.sqrt(Math.min(square, 1)));
}

/** A box that holds a circle, whose radius is in radians. */
export function boxAround({ lat, long }: Point, radius: number): Box {
  const reach = radius / RADIANS_PER_DEGREE + MARGIN_DEGREES;
  const band = { south: Math.max(lat - reach, -90), north: Math.min(lat + reach, 90) };
  if (Math.abs(lat) + reach >= 90) return { ...band, west: -180, east: 180 };
  const spread =
    Math.asin(Math.sin(reach * RADIANS_PER_DEGREE) / Math.cos(lat * RADIANS_PER_DEGREE)) / RADIANS_PER_DEGREE;
  const wrap = (degrees: number): number => ((degrees + 540) % 360) - 180;
  return { ...band, west: wrap(long - spread), east: wrap(long + spread) };
}

/** Boxes that do not cross the date line, and hold every spelling of each point: 180° is -180°, and a pole has all. */
export function plainBoxes(box: Box): Box[] {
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
