import { isObject, type JsonObject } from 'dragoman-cms/feature';
import { lengthOf, pairOf, pointOf, refuse } from './operands.ts';
import { type Box, boxAround, distance, EARTH_RADIUS_METRES, type Point, RADIANS_PER_DEGREE } from './sphere.ts';

/**
 * The area that one operator matches. `box` bounds it. `contains` is the exact test, and is absent when the area is the
 * box itself. With a `centre`, results are sorted by distance from it.
 */
export type Region = { box: Box; contains?(point: Point): boolean; centre?: Point };

/**
 * Reads `$near` or `$nearSphere`. `limits` holds the `$minDistance` and `$maxDistance` that were given beside the
 * operator; they may also be inside it, beside `$geometry`.
 */
export function nearRegion(operator: string, operand: JsonObject[string], limits: JsonObject): Region {
  const { $geometry, ...inner } = isObject(operand) && '$geometry' in operand ? operand : { $geometry: operand };
  const { $minDistance, $maxDistance, ...unknown }: JsonObject = { ...limits, ...inner };
  for (const key of Object.keys(unknown)) refuse(`${operator} does not take ${key}`);
  const centre = pointOf($geometry, operator);
  // As in MongoDB, distances from a bare pair are in degrees (`$near`) or radians (`$nearSphere`); others are metres.
  const pairUnit = operator === '$near' ? RADIANS_PER_DEGREE : 1;
  const unit = Array.isArray(operand) ? pairUnit : 1 / EARTH_RADIUS_METRES;
  const least = lengthOf($minDistance ?? 0, '$minDistance') * unit;
  const most = lengthOf($maxDistance ?? Number.POSITIVE_INFINITY, '$maxDistance') * unit;
  return { ...distanceBand(centre, least, most), centre };
}

/** Reads `$geoWithin`. */
export async function withinRegion(operand: JsonObject[string]): Promise<Region> {
  const { $box, $centerSphere, $geometry } =
    isObject(operand) && Object.keys(operand).length === 1 ? operand : ({} as JsonObject);
  if ($box !== undefined) {
    const [from, to] = pairOf($box, '$box needs two corners');
    const [{ long: west, lat: south }, { long: east, lat: north }] = [pointOf(from, '$box'), pointOf(to, '$box')];
    if (south > north) refuse('$box needs the south-west corner first, then the north-east one');
    return { box: { west, south, east, north } };
  }
  if ($centerSphere !== undefined) {
    const [centre, radius] = pairOf($centerSphere, '$centerSphere needs a centre and a radius in radians');
    return distanceBand(pointOf(centre, '$centerSphere'), 0, lengthOf(radius, 'the radius of $centerSphere'));
  }
  if (isObject($geometry)) return (await import('./polygon.ts')).readPolygon($geometry);
  return refuse('$geoWithin takes one of $box, $centerSphere and $geometry');
}

/** The points whose distance from `centre`, in radians, is between `least` and `most`. */
function distanceBand(centre: Point, least: number, most: number): Region {
  const isWithin = (radians: number): boolean => radians >= least && radians <= most;
  return { box: boxAround(centre, most), contains: (point) => isWithin(distance(centre, point)) };
}
