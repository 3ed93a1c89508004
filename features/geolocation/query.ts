import { defineInterceptor, type Filter, isObject, type JsonObject } from 'dragoman-cms/feature';
import { boxScope } from './labels.ts';
import { refuse } from './operands.ts';
import { nearRegion, type Region, withinRegion } from './regions.ts';
import { type Box, distance, isPoint, splitAtDateLine } from './sphere.ts';

const OPERATORS = ['$near', '$nearSphere', '$geoWithin'];
const MAX_REGIONS = 8;

/**
 * Runs a query with geospatial operators in three steps. The store narrows the nodes by grid cell, and then by bounding
 * box. For a circle or polygon, `context.order` then tests each remaining node exactly, and sorts by distance for
 * `$near`.
 */
export const queryByLocation = defineInterceptor({
  on: ['query'],
  when: ({ query }) => hasGeoCondition(query),
  async run(context, next) {
    const regions: Region[] = [];
    context.query = await extractRegions(context.query, regions);
    const centres = regions.flatMap(({ centre }) => centre ?? []);
    if (centres.length > 1) refuse('there can be only one $near or $nearSphere');
    context.scopes.push(...regions.map(({ box }) => boxScope(box)));
    if (regions.some(({ contains }) => contains)) {
      context.order = ({ loc }) => {
        if (!isPoint(loc) || regions.some(({ contains }) => contains?.(loc) === false)) return undefined;
        return centres[0] ? distance(centres[0], loc) : 0;
      };
    }
    return next();
  },
});

function isGeoCondition(condition: unknown): condition is JsonObject {
  return isObject(condition) && OPERATORS.some((operator) => operator in condition);
}

/** The subqueries of a logical operator such as `$and`. */
function subqueriesOf(query: Filter, operator: string): Filter[] {
  const parts = query[operator];
  return Array.isArray(parts) ? parts.filter(isObject) : [];
}

function hasGeoCondition(query: Filter): boolean {
  return (
    isGeoCondition(query.loc) || ['$and', '$or', '$nor'].some((it) => subqueriesOf(query, it).some(hasGeoCondition))
  );
}

/**
 * Returns the query with each geospatial operator replaced by a range condition on its bounding box, and appends the
 * operators' regions to `regions`.
 */
async function extractRegions(query: Filter, regions: Region[]): Promise<Filter> {
  if (['$or', '$nor'].some((operator) => subqueriesOf(query, operator).some(hasGeoCondition)))
    refuse(`${OPERATORS.join(', ')} can stand at the top or inside $and, but not inside $or or $nor`);
  let result = query;
  if (Array.isArray(query.$and)) {
    const $and = [];
    for (const part of query.$and) $and.push(isObject(part) ? await extractRegions(part, regions) : part);
    result = { ...query, $and };
  }
  if (!isGeoCondition(query.loc)) return result;
  const { $near, $nearSphere, $geoWithin, $minDistance, $maxDistance, ...others } = query.loc;
  const limits = { $minDistance, $maxDistance };
  const found = Object.entries({ $near, $nearSphere }).flatMap(([operator, operand]) =>
    operand === undefined ? [] : nearRegion(operator, operand, limits),
  );
  if (found.length === 0 && ($minDistance ?? $maxDistance) !== undefined)
    refuse('$minDistance and $maxDistance need $near');
  if ($geoWithin !== undefined) found.push(await withinRegion($geoWithin));
  if (regions.push(...found) > MAX_REGIONS) refuse(`it has more than ${MAX_REGIONS} conditions on places`);
  const loc = Object.keys(others).length > 0 ? others : undefined;
  const { loc: _, ...rest } = result;
  return { $and: [{ ...rest, ...(loc && { loc }) }, ...found.map(({ box }) => boxCondition(box))] };
}

function boxCondition(box: Box): Filter {
  return {
    $or: splitAtDateLine(box).map(({ west, east, south, north }) => ({
      'loc.lat': { $gte: south, $lte: north },
      'loc.long': { $gte: west, $lte: east },
    })),
  };
}
