// Levenberg–Marquardt on the normal equations, which are summed point by point. Libraries keep the whole
// Jacobian, and for 1e7 nodes that does not fit in memory.

import { Matrix, SingularValueDecomposition, solve } from 'ml-matrix';
import { RunError } from '../base/errors.js';

/** The residual of point `i` under these coefficients. */
export type Residual = (i: number, coefficients: readonly number[]) => number;

const MOST_ITERATIONS = 200;
/** A fit of more points than this starts from the fit of this many. */
const WARM_START_POINTS = 20000;

function cost(residual: Residual, size: number, coefficients: readonly number[]): number {
  let sum = 0;
  for (let i = 0; i < size; i++) sum += residual(i, coefficients) ** 2;
  return sum;
}

/** JᵀJ and Jᵀr with each coefficient scaled to a unit diagonal, from central differences. */
function normalEquations(
  residual: Residual,
  size: number,
  coefficients: readonly number[],
): { matrix: Matrix; gradient: Matrix; scales: number[] } {
  const n = coefficients.length;
  const steps = coefficients.map((value) => 1e-6 * (Math.abs(value) + 1e-2));
  const [above, below] = [1, -1].map((sign) =>
    steps.map((step, j) => coefficients.with(j, coefficients[j] + sign * step)),
  );
  const [products, gradient, row] = [new Float64Array(n * n), new Float64Array(n), new Float64Array(n)];
  for (let i = 0; i < size; i++) {
    const value = residual(i, coefficients);
    for (let j = 0; j < n; j++) {
      row[j] = (residual(i, above[j]) - residual(i, below[j])) / (2 * steps[j]);
      gradient[j] += row[j] * value;
      for (let k = 0; k <= j; k++) products[j * n + k] += row[j] * row[k];
    }
  }
  const scales = coefficients
    .map((_, j) => 1 / Math.sqrt(products[j * n + j]) || 0)
    .map((scale) => (Number.isFinite(scale) ? scale : 0));
  const matrix = new Matrix(
    scales.map((a, j) => scales.map((b, k) => a * b * products[Math.max(j, k) * n + Math.min(j, k)])),
  );
  return { matrix, gradient: Matrix.columnVector(scales.map((scale, j) => -scale * gradient[j])), scales };
}

/** The coefficients that minimise the sum of squares. Throws if the points do not determine them, or if it does not converge. */
export function fitLeastSquares(residual: Residual, size: number, initial: readonly number[]): number[] {
  // The golden ratio spreads the sample over every axis of a grid.
  const sampled: Residual = (i, values) => residual(Math.floor(((i * 0.6180339887498949) % 1) * size), values);
  let coefficients =
    size > WARM_START_POINTS ? fitLeastSquares(sampled, WARM_START_POINTS, initial) : [...initial];
  let current = cost(residual, size, coefficients);
  if (!Number.isFinite(current)) throw new RunError('the fit cannot start: the form is not finite at every node');
  let damping = 1e-9;

  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const { matrix, gradient, scales } = normalEquations(residual, size, coefficients);
    const isDetermined = new SingularValueDecomposition(matrix).condition < 1e15;
    if (!isDetermined && iteration === 0)
      throw new RunError(
        `the grid does not determine all ${initial.length} coefficients. Widen it, or add an axis`,
      );
    for (; ; damping = Math.max(10 * damping, 1e-14)) {
      const step = solve(matrix.clone().add(Matrix.eye(initial.length).mul(damping)), gradient);
      // What the step would gain, were the problem linear.
      if (!(step.dot(gradient) > 1e-11 * current + 1e-28 * size)) {
        if (isDetermined && damping < 1e6) return coefficients;
        throw new RunError(
          'the fit did not converge: its coefficients drift without improving it. Widen the grid',
        );
      }
      const trial = coefficients.map((value, j) => value + scales[j] * step.get(j, 0));
      const reached = cost(residual, size, trial);
      if (!(reached < current)) continue;
      [coefficients, current, damping] = [trial, reached, damping / 100];
      break;
    }
  }
  throw new RunError(`the fit did not converge in ${MOST_ITERATIONS} iterations. Widen the grid`);
}
