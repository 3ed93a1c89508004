/** An error as a MongoDB server reports it. */
export function serverError(code, message, ...errorLabels) {
  return Object.assign(new Error(message), { code, errorLabels });
}

export function notImplemented(what) {
  return serverError(115, `The stand-in does not implement ${what}`);
}

/** Refuses the fields that are left once the known ones have been taken out. */
export function refuseRest(rest, where) {
  const [field] = Object.keys(rest);
  if (field) throw notImplemented(`${field} in ${where}`);
}
