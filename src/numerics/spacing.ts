/** Node `index` of `count` evenly spaced from `from` to `to`; both ends are exact. */
export function linearNode(from: number, to: number, count: number, index: number): number {
  if (index === 0) return from;
  return index === count - 1 ? to : from + ((to - from) * index) / (count - 1);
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
