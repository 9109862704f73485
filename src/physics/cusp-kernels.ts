// Integrals over Kepler orbits that the cusp needs. G = c = m_bh = 1, and ε = 1/2a.

import { gaussRule, integrate } from '../numerics/gauss.js';

/** w: the number of objects in a unit of ε, over their distribution function f. */
export function phaseVolume(energy: number): number {
  return (Math.SQRT2 * Math.PI ** 3) / (energy * energy * Math.sqrt(energy));
}

/** K: how much objects at y times its energy scatter a radial orbit (Cohn & Kulsrud 1978). */
export function scatteringKernel(y: number): number {
  if (y <= 1) return 5 / 3;
  // x = sin²θ/y takes the root out of both ends.
  const integral = integrate(gaussRule(40), (share) => {
    const [sin, cos] = [Math.sin((share * Math.PI) / 2), Math.cos((share * Math.PI) / 2)];
    const x = (sin * sin) / y;
    const u = (cos * cos) / (1 - x);
    return (x * x * (3 - u) * Math.sqrt((u * x) / (1 - x)) * Math.PI * sin * cos) / y;
  });
  return (8 / (3 * Math.PI)) * integral;
}

/** The number inside the radius r in a unit of ε, over f. It holds for unbound objects too. */
export function volumeWithin(r: number, energy: number): number {
  if (energy * r >= 1) return phaseVolume(energy);
  const integral = integrate(gaussRule(12), (u) => 2 * u ** 4 * Math.sqrt(1 - energy * r * u * u));
  return 16 * Math.SQRT2 * Math.PI ** 2 * r ** 2.5 * integral;
}

/** The density at r in a unit of ε, over f. */
export function densityAt(r: number, energy: number): number {
  return 4 * Math.PI * Math.sqrt(2 * Math.max(1 / r - energy, 0));
}

/** Λ: relaxation times for an object to be captured. q is an orbit's diffusion in s over s_lc; the fit is Vasiliev's. */
export function boundaryLayer(q: number, lossCone: number): number {
  const alpha = Math.sqrt(q * Math.sqrt(1 + q * q));
  return (alpha - 1) * (1 - lossCone) - Math.log(lossCone);
}
