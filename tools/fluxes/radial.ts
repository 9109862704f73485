// The two homogeneous solutions of the Regge–Wheeler equation,
//   r²(r − 2)² X'' + 2r(r − 2) X' + [ω² r⁴ − (r − 2)(l(l + 1) r − 6)] X = 0,
// by Taylor steps. Each is carried in the direction in which it grows. Their phases drop out of every flux.

import {
  add,
  affine,
  type Complex,
  complex,
  inverse,
  magnitude,
  scale,
  times,
  timesI,
} from '../../src/numerics/complex.js';

const TERMS = 24;
/** The series about the horizon is summed here, well inside its radius of 2 and every periapsis. */
const INNER_RADIUS = 2.4;
const SERIES_TOLERANCE = 1e-14;

/** X and dX/dr at one radius. */
interface Start {
  readonly r: number;
  readonly value: Complex;
  readonly slope: Complex;
}

/** Four numbers a radius: the real and imaginary parts of X, then of dX/dr. */
export type Solution = Float64Array;

/** X = u exp(iω r*), from u and du/dr. */
function wave(r: number, omega: number, u: Complex, slope: Complex): Start {
  return { r, value: u, slope: add(slope, timesI(u, omega / (1 - 2 / r))) };
}

function atHorizon(l: number, omega: number): Start {
  const [barrier, w, x] = [l * (l + 1), complex(0, -2 * omega), INNER_RADIUS - 2];
  let [oldest, older, term] = [complex(0), complex(0), complex(1)];
  let [u, slope] = [term, complex(0)];
  for (let n = 0; n < 3 || magnitude(term) > SERIES_TOLERANCE * magnitude(u); n++) {
    const first = times(term, affine(4 * n * n - 2 * n - 2 * barrier + 6, 12 * n, w));
    const second = times(older, affine((n - 1) * (n - 2) - barrier, 6 * (n - 1), w));
    const sum = add(first, scale(add(second, times(oldest, scale(w, (n - 2) * x))), x));
    [oldest, older, term] = [older, term, times(scale(sum, -x / (n + 1)), inverse(affine(4 * n + 4, 8, w)))];
    [u, slope] = [add(u, term), add(slope, scale(term, (n + 1) / x))];
  }
  return wave(INNER_RADIUS, -omega, u, slope);
}

/** The series is asymptotic. From ωr = 20 on, its least term is below the tolerance. */
function atInfinity(l: number, omega: number, outermost: number): Start {
  const barrier = l * (l + 1);
  const r = Math.max(Math.max(20, barrier / 4) / omega, outermost, 30);
  let [older, term] = [complex(0), complex(1)];
  let [u, slope] = [term, complex(0)];
  for (let n = 0; magnitude(term) + magnitude(older) > SERIES_TOLERANCE; n++) {
    const sum = add(scale(term, n * (n + 1) - barrier), scale(older, (-2 * (n * n - 4)) / r));
    [older, term] = [term, timesI(sum, -1 / (2 * omega * r * (n + 1)))];
    [u, slope] = [add(u, term), add(slope, scale(term, -(n + 1) / r))];
  }
  return wave(r, omega, u, slope);
}

/** Real and imaginary coefficients in turn, after four zeros of each that let the recurrence look back. */
const series: Float64Array = new Float64Array(2 * (TERMS + 4));
const FIRST = 8;

/** Fills `series` for X(r + hx), given its first two terms. */
function expand(barrier: number, omega: number, r: number, h: number): void {
  const [q, slope, w] = [r * (r - 2), 2 * r - 2, omega * omega];
  const unit = h / (q * q);
  const [a1, a2] = [2 * q * slope * unit, (slope * slope + 2 * q) * h * unit];
  const [a3, a4] = [2 * slope * h * h * unit, h * h * h * unit];
  const [b0, b1, b2] = [2 * q * unit, 2 * slope * h * unit, 2 * h * h * unit];
  const c0 = (w * r * r * r * r - (r - 2) * (barrier * r - 6)) * h * unit;
  const c1 = (4 * w * r * r * r - barrier * slope + 6) * h * h * unit;
  const [c2, c3, c4] = [(6 * w * r * r - barrier) * a4, 4 * w * r * h * a4, w * h * h * a4];
  for (let n = 0; n < TERMS - 2; n++) {
    const k1 = (n + 1) * (n * a1 + b0);
    const k2 = n * ((n - 1) * a2 + b1) + c0;
    const k3 = (n - 1) * ((n - 2) * a3 + b2) + c1;
    const k4 = (n - 2) * (n - 3) * a4 + c2;
    const factor = -1 / ((n + 2) * (n + 1));
    for (let i = FIRST + 2 * n + 4; i < FIRST + 2 * n + 6; i++) {
      const recent = k1 * series[i - 2] + k2 * series[i - 4] + k3 * series[i - 6];
      series[i] = factor * (recent + k4 * series[i - 8] + c3 * series[i - 10] + c4 * series[i - 12]);
    }
  }
}

function sumSeries(x: number, h: number, into: Float64Array, at: number): void {
  let re = 0;
  let im = 0;
  let slopeRe = 0;
  let slopeIm = 0;
  for (let i = series.length - 2; i >= FIRST; i -= 2) {
    slopeRe = slopeRe * x + re;
    slopeIm = slopeIm * x + im;
    re = re * x + series[i];
    im = im * x + series[i + 1];
  }
  into[at] = re;
  into[at + 1] = im;
  into[at + 2] = slopeRe / h;
  into[at + 3] = slopeIm / h;
}

/** `direction` is 1 for outwards. */
function carry(l: number, omega: number, start: Start, radii: Float64Array, direction: number): Solution {
  const barrier = l * (l + 1);
  const solution = new Float64Array(4 * radii.length);
  const state = Float64Array.of(start.value.re, start.value.im, start.slope.re, start.slope.im);
  let r = start.r;
  for (let node = direction > 0 ? 0 : radii.length - 1; node >= 0 && node < radii.length; ) {
    const wavenumber = (omega * r) / (r - 2) + Math.sqrt(barrier / (r * (r - 2)));
    const h = direction * Math.min((r - 2) / 3, 2.5 / wavenumber);
    for (let part = 0; part < 4; part++) series[FIRST + part] = state[part] * (part < 2 ? 1 : h);
    expand(barrier, omega, r, h);
    for (; (radii[node] - r) / h <= 1; node += direction) sumSeries((radii[node] - r) / h, h, solution, 4 * node);
    sumSeries(1, h, state, 0);
    r += h;
  }
  return solution;
}

/** X⁻, a unit wave into the horizon, at rising radii. ω > 0. */
export function ingoing(l: number, omega: number, radii: Float64Array): Solution {
  return carry(l, omega, atHorizon(l, omega), radii, 1);
}

/** X⁺, a unit wave out to infinity. */
export function outgoing(l: number, omega: number, radii: Float64Array): Solution {
  return carry(l, omega, atInfinity(l, omega, radii[radii.length - 1]), radii, -1);
}

/** |f (X⁻ X⁺' − X⁺ X⁻')|, taken at the first radius, `r`. */
export function wronskian(inward: Solution, outward: Solution, r: number): number {
  const part = (solution: Solution, at: number): Complex => complex(solution[at], solution[at + 1]);
  const crossed = scale(times(part(outward, 0), part(inward, 2)), -1);
  return (1 - 2 / r) * magnitude(add(times(part(inward, 0), part(outward, 2)), crossed));
}
