// The waves of one (l, m) that an orbit sends to infinity and into the hole. The sources are those of
// Hopper & Evans 2010, appendix C.

import type { Path, PathNode } from './path.js';
import { ingoing, outgoing, type Solution, wronskian } from './radial.js';

/** G = even + i odd, of which the second changes sign with v, and F. */
interface Source {
  readonly even: number;
  readonly odd: number;
  readonly jump: number;
}

/** At the equator: |Y_lm| for even l + m, and |dY_lm/dθ| for odd. */
function harmonic(l: number, m: number): number {
  const product = (from: number, step: number): number => (from < 2 ? 1 : from * product(from - step, step));
  const odd = (l + m) % 2;
  const norm = Math.sqrt(((2 * l + 1) * product(l - m, 1)) / (4 * Math.PI * product(l + m, 1)));
  return (norm * product(l + m - 1 + odd, 2)) / product(l - m - odd, 2);
}

function oddSource(l: number, m: number, { energy, momentum }: Path, { r, v }: PathNode): Source {
  const f = 1 - 2 / r;
  const spin = (momentum / r) ** 2;
  const potentialSlope = (2 * (1 + spin)) / (r * r) - (2 * f * spin) / r;
  const acceleration = (2 * v * v) / (f * r * r) - (f * f * potentialSlope) / (2 * energy * energy);
  const h = (32 * Math.PI * momentum) / ((l - 1) * l * (l + 1) * (l + 2) * r * r);
  return {
    even: h * (r * acceleration - v * v - f),
    odd: (-h * m * v * f * momentum) / (energy * r),
    jump: h * r * (f * f - v * v),
  };
}

function evenSource(l: number, m: number, { energy, momentum }: Path, { r, v }: PathNode): Source {
  const [f, lambda] = [1 - 2 / r, ((l + 2) * (l - 1)) / 2];
  const u = (8 * Math.PI) / (r * r);
  const [qtt, qrr, qL] = [(u * energy) / f, (u * energy * v * v) / f, (u * momentum * momentum * f) / energy];
  const shifted = lambda + 3 / r;
  const d = (lambda + 1) * shifted;
  const radial = ((lambda + 1) * (lambda * r + 6) * r + 3) * qrr;
  const temporal = f * f * (lambda * (lambda + 1) * r * r + 6 * lambda * r + 15) * qtt;
  const angular = ((f * qL) / r) * (f / d - (lambda + 1 - m * m) / (lambda * (lambda + 1)));
  return {
    even: (radial - temporal) / (d * r * shifted) + angular,
    odd: (-2 * m * f * u * momentum * v) / d,
    jump: (r * r * f * (f * f * qtt - qrr)) / d,
  };
}

export class Mode {
  private readonly l: number;
  private readonly m: number;
  private readonly path: Path;
  private readonly sources: readonly Source[];

  constructor(l: number, m: number, path: Path) {
    [this.l, this.m, this.path] = [l, m, path];
    this.sources = path.nodes.map((node) => ((l + m) % 2 === 0 ? evenSource : oddSource)(l, m, path, node));
  }

  /** N |C± T|², to infinity and into the hole. The other half of the orbit gives the complex conjugate. */
  strengths(omega: number): [far: number, hole: number] {
    const { l, m, path } = this;
    const weights = this.weights(omega);
    const [inward, outward] = [ingoing, outgoing].map((solve) => solve(l, Math.abs(omega), path.radii));
    const unit = (2 * harmonic(l, m)) / wronskian(inward, outward, path.radii[0]);
    const strength = (solution: Solution): number => {
      let [re, im] = [0, 0];
      for (let i = 0; i < weights.length; i++) {
        re += weights[i] * solution[2 * i];
        im += weights[i] * solution[2 * i + 1];
      }
      return (((l - 1) * l * (l + 1) * (l + 2)) / (64 * Math.PI)) * ((unit * re) ** 2 + (unit * im) ** 2);
    };
    return [strength(inward), strength(outward)];
  }

  /** What multiplies X and X' at each node. For even l + m, Zerilli's function follows from Regge and Wheeler's. */
  private weights(omega: number): Float64Array {
    const { l, m, sources } = this;
    const { nodes } = this.path;
    const lambda = ((l + 2) * (l - 1)) / 2;
    const k = 4 * lambda * (lambda + 1);
    const norm = Math.hypot(k, 12 * omega);
    const weights = new Float64Array(2 * nodes.length);
    for (let i = 0; i < nodes.length; i++) {
      const { r, t, phi, weight } = nodes[i];
      const { even, odd, jump } = sources[i];
      const f = 1 - 2 / r;
      const cos = Math.cos(omega * t - m * phi);
      const ofValue =
        (weight / f) * ((even + (2 * jump) / (r * r * f)) * cos - odd * Math.sin(omega * t - m * phi));
      const ofSlope = (-weight / f) * jump * cos;
      if ((l + m) % 2 === 1) {
        weights[2 * i] = ofValue;
        weights[2 * i + 1] = ofSlope;
        continue;
      }
      const below = r * (lambda * r + 3);
      const g = k + (36 * f) / below;
      const gSlope = (36 * (2 / (r * r) - (f * (2 * lambda * r + 3)) / below)) / below;
      const curvature = (l * (l + 1) - 6 / r) / (r * r) - (omega * omega) / f; // (f X')'/X
      weights[2 * i] = (ofValue * g + ofSlope * (gSlope + 12 * curvature)) / norm;
      weights[2 * i + 1] = (ofValue * 12 * f + ofSlope * g) / norm;
    }
    return weights;
  }
}
