/** Readers for the operands of geospatial operators. Each throws `invalid` for a value of the wrong shape. */
import { DragomanError, isObject, type JsonObject } from 'dragoman-cms/feature';
import { isPoint, type Point } from './sphere.ts';

type Value = JsonObject[string];

export function refuse(reason: string): never {
  throw new DragomanError('invalid', `Invalid query: ${reason}`);
}

/** Reads `{lat, long}`, a pair with the longitude first, or a GeoJSON point. */
export function pointOf(value: Value, operator: string): Point {
  const given = isObject(value) && value.type === 'Point' ? value.coordinates : value;
  const point = Array.isArray(given) ? { long: given[0], lat: given[1] } : given;
  if (isPoint(point)) return point;
  return refuse(`${operator} needs points as {lat, long} or [long, lat], with lat within ±90 and long within ±180`);
}

export function lengthOf(value: Value, name: string): number {
  return typeof value === 'number' && value >= 0 ? value : refuse(`${name} must be a number, 0 or more`);
}

/** Reads an array of two items. `needs` is the error message for anything else. */
export function pairOf(value: Value, needs: string): [Value, Value] {
  return Array.isArray(value) && value.length === 2 ? [value[0], value[1]] : refuse(needs);
}
