/** How far a quotient may be from a whole number, so that the result of `0.1 + 0.2` is a multiple of 0.1. */
const TOLERANCE = 1e-9;
/** Above this, a quotient has too few fractional digits left to show a remainder. */
const LARGEST_INEXACT_QUOTIENT = 1e12;

/** JSON Schema's `multipleOf`, in decimal arithmetic: binary division rounds, and overflows for 1e308 / 0.1. */
export function isMultipleOf(value: number, divisor: number): boolean {
  if (!Number.isFinite(value) || !(divisor > 0)) return false;
  const quotient = Math.abs(value / divisor);
  if (quotient < LARGEST_INEXACT_QUOTIENT && Math.abs(Math.round(quotient) - quotient) <= TOLERANCE) return true;
  const [a, b] = [toDecimal(value), toDecimal(divisor)];
  const scaled = ({ digits, exponent }: Decimal): bigint =>
    digits * 10n ** BigInt(exponent - Math.min(a.exponent, b.exponent));
  return scaled(a) % scaled(b) === 0n;
}

/** The number `digits` × 10 ^ `exponent`. */
type Decimal = { digits: bigint; exponent: number };

function toDecimal(value: number): Decimal {
  const [mantissa = '', exponent] = value.toExponential().split('e');
  const [whole = '', fraction = ''] = mantissa.split('.');
  return { digits: BigInt(whole + fraction), exponent: Number(exponent) - fraction.length };
}
