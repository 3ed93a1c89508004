const MACHINE_VALUES = [
  /^(?:[a-z][a-z\d+.-]*:\/\/|www\.|(?:mailto|tel|sms|urn|data|geo):)\S+$/i,
  /^[^\s@]{1,64}@[\w-]+(?:\.[\w-]+)+$/,
  /^(?:[a-z\d-]+\.)+(?:com|org|net|io|dev|edu|gov|co|uk|de|app)(?:[/:]\S*)?$/,
  // Paths, anchors and file names. `and/or` is prose.
  /^(?:\.{0,2}\/|~\/|[a-z]:\\|\\\\)[!-~]+$/i,
  /^[\w./\\@%-]+\.(?:png|jpe?g|gif|svg|webp|avif|ico|pdf|docx?|xlsx?|pptx?|csv|txt|mdx?|html?|css|json|ya?ml|xml|zip|gz|mp[34]|webm|mov|wav|woff2?)$/i,
  /^#[\da-f]{3,8}$|^(?:rgb|hsl|oklch)a?\([\d\s.,%/deg-]+\)$/i,
  // UUIDs and hashes; QNames; snake_case; codes such as `SKU-10442` and `cus_9s6XKzkNRiz8i3`.
  /^\{?[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}\}?$|^(?:0x)?(?=[a-f]*\d)[\da-f]{7,}$/i,
  /^[a-z][a-z\d]*:[a-z][\w-]*$/,
  /^[a-z\d]+(?:_[a-z\d]+)+$/i,
  /^[A-Z]{1,6}-?\d{3,}[A-Z\d-]*$|^[A-Z\d]+(?:-[A-Z\d]+)+-\d+$/,
  /^(?=(?:[a-z]*\d+[a-z]){2})[a-z\d]{10,}={0,2}$/i,
  /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:?\d\d)?$/,
  /^v\d+(?:\.\d+)+(?:[-+][\w.]+)?$|^[-+]?\d+(?:\.\d+)?(?:e[-+]?\d+|px|r?em|v[hw]|pt)$/,
];

/** Whether a whole value is just a URL, path, mail address, id, date, colour or number, and so is copied. */
export function isMachineValue(text: string): boolean {
  const value = text.trim();
  if (value.length > 2000) return /^(?:data:|https?:\/\/)\S+$|^[\w+/=-]+$/.test(value);
  if (!/\p{L}/u.test(value)) return /\d/.test(value);
  return MACHINE_VALUES.some((pattern) => pattern.test(value));
}
