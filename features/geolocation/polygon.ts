import { geoArea, geoBounds, geoContains } from 'd3-geo';
import type { JsonObject } from 'dragoman-cms/feature';
import { pointOf, refuse } from './operands.ts';
import { type Box, distance, type Point } from './sphere.ts';

const MAX_CORNERS = 10_000;

type Ring = [long: number, lat: number][];

/**
 * Reads a GeoJSON Polygon or MultiPolygon, whose edges are great-circle arcs, into a bounding box and an exact test.
 */
export function readPolygon({ type, coordinates }: JsonObject): { box: Box; contains(point: Point): boolean } {
  if (type !== 'Polygon' && type !== 'MultiPolygon') refuse('the $geometry of $geoWithin is a Polygon or MultiPolygon');
  const polygons = listOf(type === 'Polygon' ? [coordinates ?? null] : coordinates).map((it) => listOf(it).map(ringOf));
  if (polygons.flat(2).length > MAX_CORNERS) refuse(`$geometry has more than ${MAX_CORNERS} corners`);
  const shape = { type: 'MultiPolygon' as const, coordinates: polygons.map((rings) => rings.map(rewind)) };
  const [[west, south], [east, north]] = geoBounds(shape);
  return { box: { west, south, east, north }, contains: ({ lat, long }) => geoContains(shape, [long, lat]) };
}

function listOf(value: JsonObject[string]): JsonObject[string][] {
  return Array.isArray(value) && value.length > 0
    ? value
    : refuse('the coordinates of $geometry must be lists of rings');
}

function ringOf(value: JsonObject[string]): Ring {
  const points = listOf(value).map((it) => pointOf(it, '$geometry'));
  const [first, last] = [points[0], points.at(-1)];
  if (points.length < 4 || !first || !last || distance(first, last) > 0)
    refuse('a ring of $geometry needs four or more points, of which the last is the first again');
  return points.map(({ lat, long }) => [long, lat]);
}

/**
 * Gives a ring the winding order that d3 needs. MongoDB takes the smaller side of a ring as its inside, whereas d3 goes
 * by its direction. Rings after the first are holes, which wind the opposite way.
 */
function rewind(ring: Ring, index: number): Ring {
  const isSmall = geoArea({ type: 'Polygon', coordinates: [ring] }) <= 2 * Math.PI;
  return isSmall === (index === 0) ? ring : ring.toReversed();
}
