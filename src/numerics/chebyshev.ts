/** The coefficients of the series that meets `value` at `size` Chebyshev nodes inside (0, 1). */
export function chebyshevFit(value: (x: number) => number, size: number): number[] {
  const angles = Array.from({ length: size }, (_, node) => (Math.PI * (node + 0.5)) / size);
  const values = angles.map((angle) => value((1 + Math.cos(angle)) / 2));
  const mean = values.reduce((sum, own) => sum + own) / size;
  return angles.map((_, order) =>
    order === 0
      ? mean
      : (2 / size) * angles.reduce((sum, angle, node) => sum + (values[node] - mean) * Math.cos(order * angle), 0),
  );
}

/** Clenshaw's recurrence, for x from 0 to 1. */
export function chebyshevSum(coefficients: readonly number[], x: number): number {
  const twice = 4 * x - 2;
  let sum = 0;
  let before = 0;
  for (let order = coefficients.length - 1; order > 0; order--) {
    const next = coefficients[order] - before + twice * sum;
    before = sum;
    sum = next;
  }
  return coefficients[0] - before + 0.5 * twice * sum;
}
