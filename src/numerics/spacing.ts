/** ln(high/low), also where the ratio passes a double. */
export function logRatio(low: number, high: number): number {
  const ratio = high / low;
  return Number.isFinite(ratio) ? Math.log(ratio) : Math.log(high) - Math.log(low);
}

/** The point `share` of the way from `from` to `to`, also where the width passes a double. */
export function between(from: number, to: number, share: number): number {
  const width = to - from;
  return Number.isFinite(width) ? from + share * width : (1 - share) * from + share * to;
}

/** value × exp(exponent), also where the factor alone passes a double. */
export function timesExp(value: number, exponent: number): number {
  if (Math.abs(exponent) < 700) return value * Math.exp(exponent);
  const third = Math.exp(exponent / 3);
  return value * third * third * third;
}

/** Node `index` of `count` evenly spaced from `from` to `to`; both ends are exact. */
export function linearNode(from: number, to: number, count: number, index: number): number {
  if (index === 0) return from;
  if (index === count - 1) return to;
  const stretch = (to - from) * index;
  return Number.isFinite(stretch) ? from + stretch / (count - 1) : between(from, to, index / (count - 1));
}

/** The same, even in the logarithm. Whole powers of ten come out exact. */
export function logNode(from: number, to: number, count: number, index: number): number {
  if (index === 0) return from;
  if (index === count - 1) return to;
  const exponent = linearNode(Math.log10(from), Math.log10(to), count, index);
  return Number.isInteger(exponent) ? Number(`1e${exponent}`) : 10 ** exponent;
}

export function linspace(from: number, to: number, count: number): number[] {
  return Array.from({ length: count }, (_, i) => linearNode(from, to, count, i));
}

export function logspace(from: number, to: number, count: number): number[] {
  return Array.from({ length: count }, (_, i) => logNode(from, to, count, i));
}
