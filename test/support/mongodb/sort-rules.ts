/** Which sorts an index can serve, by the manual's "Use Indexes to Sort Query Results" and "Partial Indexes". */

/** MongoDB merges at most this many index scans, one for each combination of listed values. */
const MAX_MERGED_SCANS = 200;

/** `isMultikey(path)` says whether some document has had an array at that path. */
export function servesSort({ key, partialFilterExpression = {} }, filter, sort, isMultikey) {
  const tests = testsOf(filter);
  const testsOn = (path) => tests.filter(([other]) => other === path).map(([, test]) => test);
  // A partial index is used only if it is sure to hold every match.
  if (!Object.keys(partialFilterExpression).every((path) => testsOn(path).some(excludesMissing))) return false;
  // An array has several entries in the index, and bounds could skip the one that it sorts by.
  if (Object.keys(sort).some((path) => testsOn(path).length > 0 && path !== '_id' && isMultikey(path))) return false;

  const [keys, fields] = [Object.entries(key), Object.entries(sort)];
  const start = keys.findIndex(([path]) => path === fields[0][0]);
  if (start < 0) return false;
  const valueCount = ([path]) => Math.min(...testsOn(path).map((test) => valuesOf(test)?.length ?? Infinity));
  if (!(keys.slice(0, start).reduce((scans, it) => scans * valueCount(it), 1) <= MAX_MERGED_SCANS)) return false;
  const way = keys[start][1] * fields[0][1];
  return fields.every(
    ([path, direction], at) => keys[start + at]?.[0] === path && keys[start + at][1] * way === direction,
  );
}

/** The `[path, test]` pairs that every match passes. */
function testsOf(filter) {
  return Object.entries(filter).flatMap(([path, test]) => (path === '$and' ? test.flatMap(testsOf) : [[path, test]]));
}

/** The values of an equality or a list. */
function valuesOf(test) {
  if (test?.$in) return test.$in;
  return Object.keys(test ?? {}).some((key) => key.startsWith('$')) ? undefined : [test];
}

function excludesMissing(test) {
  const values = valuesOf(test);
  if (values) return !values.includes(null);
  return test.$exists === true || ['$gt', '$gte', '$lt', '$lte'].some((operator) => operator in test);
}
