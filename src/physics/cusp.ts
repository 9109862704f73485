// The steady, mass-segregated cusp of Bahcall & Wolf (1977), with losses to the hole. docs/emri.md has the equations.
// G = c = m_bh = 1. Each species has f(ε) on nodes even in ln ε, and is a fixed bath, C exp(ε r0), for ε < 0.

import { gaussRule, integrate, panelRule } from '../numerics/gauss.js';
import { boundaryLayer, densityAt, phaseVolume, scatteringKernel, volumeWithin } from './cusp-kernels.js';
import { lossCone } from './nucleus.js';
import { periodOfAxis } from './orbit.js';

/** f is zero at this semi-major axis. */
export const INNERMOST_AXIS = 25;
/** The spacing in ln ε, about; the least ε r0; and the ln y beyond which K adds nothing. */
const GRID = { spacing: 0.04, leastEnergy: 2e-3, kernelReach: 8 } as const;
/** Each round moves ln f by `damping` of the way. That is halved when `patience` rounds bring no gain. */
const PICARD = { damping: 0.3, patience: 40, mostRounds: 3000, tolerance: 1e-6 } as const;
/** Keeps the logarithm of f finite where every orbit is in the loss cone. */
const LEAST_LAYER = 1e-9;
const LEAST_SHARE = 1e-30;

export interface Species {
  readonly mass: number;
  /** Per object of the first species, far outside. */
  readonly abundance: number;
  /** The periapsis at which it is lost. */
  readonly lostAt: number;
}

export interface CuspSetting {
  readonly r0: number;
  /** Objects of the first species inside r0, unbound ones too. */
  readonly count: number;
  readonly coulombLogarithm: number;
  readonly species: readonly Species[];
}

/** Rates for one object. */
export interface LossRates {
  readonly capture: number;
  readonly decay: number;
}

/** x/(eˣ − 1), of Scharfetter and Gummel's exponentially fitted differences. */
function bernoulli(x: number): number {
  return x === 0 ? 1 : x / Math.expm1(x);
}

export class Cusp {
  readonly setting: CuspSetting;
  readonly energies: Float64Array;
  /** f of each species at the nodes, and C of the first. */
  readonly distributions: readonly Float64Array[];
  bath = 1;
  isConverged = false;
  private readonly spacing: number;
  /** The node of a = r0. Nothing is lost outside it. */
  private readonly edge: number;
  private readonly hasLosses: boolean;
  private readonly volumes: Float64Array;
  private readonly kernel: Float64Array;
  /** At each node: μ; the drag on a unit of mass; and the diffusion in ε. */
  private readonly scattering: Float64Array;
  private readonly drag: Float64Array;
  private readonly diffusion: Float64Array;

  /** Solves it. Without losses it is Bahcall & Wolf's own problem. */
  constructor(setting: CuspSetting, hasLosses = true) {
    const { r0, species } = setting;
    const span = Math.log(r0 / INNERMOST_AXIS);
    const inside = Math.ceil(span / GRID.spacing);
    this.setting = setting;
    this.hasLosses = hasLosses;
    this.spacing = span / inside;
    this.edge = Math.ceil(Math.log(0.5 / GRID.leastEnergy) / this.spacing);
    const length = this.edge + inside + 1;
    this.energies = Float64Array.from({ length }, (_, k) => Math.exp((k - this.edge) * this.spacing) / (2 * r0));
    this.volumes = this.energies.map(phaseVolume);
    this.kernel = this.kernelWeights();
    [this.scattering, this.drag, this.diffusion] = [0, 1, 2].map(() => new Float64Array(length));
    this.distributions = species.map(({ abundance }) =>
      this.energies.map((own) => abundance * (1 + own * r0) ** 0.25),
    );
    this.iterate();
  }

  /** The objects of a species inside the radius r. */
  within(species: number, r: number): number {
    return this.weighted(
      species,
      this.weightsOf((energy) => volumeWithin(r, energy)),
    );
  }

  density(species: number, r: number): number {
    return this.weighted(
      species,
      this.weightsOf((energy) => densityAt(r, energy)),
    );
  }

  /** μ = 1/T: the rate of diffusion in s = 1 − e² of a radial orbit. */
  scatteringAt(a: number): number {
    return this.interpolate(this.scattering, a);
  }

  /** q: one orbit's diffusion in s, over the loss cone. */
  fullness(species: number, a: number, scattering: number = this.scatteringAt(a)): number {
    return (scattering * periodOfAxis(a)) / lossCone(this.setting.species[species].lostAt, a);
  }

  /** In a unit of ln a. */
  objectsAt(species: number, a: number): number {
    return (phaseVolume(0.5 / a) * this.interpolate(this.distributions[species], a)) / (2 * a);
  }

  lossRates(species: number, a: number, scattering: number = this.scatteringAt(a)): LossRates {
    const { mass, lostAt } = this.setting.species[species];
    const layer = boundaryLayer(this.fullness(species, a, scattering), lossCone(lostAt, a));
    return { capture: scattering / Math.max(layer, LEAST_LAYER), decay: (256 * mass) / (5 * a * a * a * a) };
  }

  /** The flow inwards through a = r0, which in the steady state is all that the species loses. */
  inflow(species: number): number {
    const [f, k] = [this.distributions[species], this.edge - 1];
    const [inward, outward] = this.exchange(species, k);
    return inward * f[k] - outward * f[k + 1];
  }

  private iterate(): void {
    const counting = this.weightsOf((energy) => volumeWithin(this.setting.r0, energy));
    let [damping, least, stale]: number[] = [PICARD.damping, Infinity, 0];
    for (let round = 0; round < PICARD.mostRounds; round++) {
      const scale = this.setting.count / this.weighted(0, counting);
      this.bath *= scale;
      for (const f of this.distributions) for (let k = 0; k < f.length; k++) f[k] *= scale;
      this.setCoefficients();
      if (this.isConverged) return;
      const change = Math.max(...this.distributions.map((_, species) => this.relax(species, damping)));
      this.isConverged = change < PICARD.tolerance;
      [least, stale] = change < least ? [change, 0] : [least, stale + 1];
      if (stale > PICARD.patience) [damping, least] = [damping / 2, Infinity];
    }
    this.isConverged = false;
  }

  /** ∫ K y d ln y over each node's hat function, from the node at y = 1 upwards. K falls steeply there. */
  private kernelWeights(): Float64Array {
    const weights = new Float64Array(Math.ceil(GRID.kernelReach / this.spacing) + 1);
    for (let cell = 0; cell + 1 < weights.length; cell++) {
      const { nodes, weights: shares } = gaussRule(cell === 0 ? 8 : 2);
      nodes.forEach((x, i) => {
        const y = Math.exp((cell + x) * this.spacing);
        const part = shares[i] * this.spacing * y * scatteringKernel(y);
        weights[cell] += (1 - x) * part;
        weights[cell + 1] += x * part;
      });
    }
    return weights;
  }

  private setCoefficients(): void {
    const { energies, volumes, spacing, kernel, distributions } = this;
    const { species, r0, coulombLogarithm } = this.setting;
    const strength = 16 * Math.PI ** 2 * coulombLogarithm;
    const [mass, squares] = [0, 1].map(() => new Float64Array(energies.length));
    let bath = 0;
    species.forEach((own, i) => {
      bath += this.bath * own.abundance * own.mass ** 2;
      for (let k = 0; k < energies.length; k++) {
        mass[k] += own.mass * distributions[i][k];
        squares[k] += own.mass * own.mass * distributions[i][k];
      }
    });
    const cell = (k: number, values: Float64Array, power: (k: number) => number): number =>
      (spacing / 2) * (values[k] * power(k) + values[k + 1] * power(k + 1));
    const [number, energy] = [(k: number) => volumes[k] * energies[k], (k: number) => energies[k]];
    const phase = (k: number): number => (2 / 3) * volumes[k] * energies[k] * energies[k];

    let [massInside, squaresInside] = [0, 0];
    this.diffusion.fill(0);
    for (let k = energies.length - 2; k >= 0; k--) {
      massInside += cell(k, mass, number);
      squaresInside += cell(k, squares, phase);
      this.drag[k] = strength * massInside;
      this.diffusion[k] = strength * squaresInside;
    }
    let squaresOutside = bath / r0 + (energies[0] * (bath + squares[0])) / 2;
    for (let k = 0; k < energies.length; k++) {
      if (k > 0) squaresOutside += cell(k - 1, squares, energy);
      this.diffusion[k] += (strength * squaresOutside * phase(k)) / energies[k];
      if (k < this.edge - 2) continue;
      let tighter = 0;
      const reach = Math.min(kernel.length, energies.length - k);
      for (let j = 0; j < reach; j++) tighter += kernel[j] * squares[k + j];
      this.scattering[k] = strength * (((5 / 3) * squaresOutside) / energies[k] + tighter);
    }
  }

  /** The flow from node k to the next is the first × f[k] − the second × f[k + 1]. Node −1 is the bath. */
  private exchange(species: number, k: number): [number, number] {
    const { energies, drag, diffusion, spacing } = this;
    const pull = (at: number): number =>
      (this.setting.species[species].mass * drag[at] * energies[at]) / diffusion[at];
    const drift = k < 0 ? pull(0) : (spacing * (pull(k) + pull(k + 1))) / 2;
    // Near ε = 0 the diffusion grows as ε^(−3/2).
    const conductance =
      k < 0
        ? (2.5 * diffusion[0]) / energies[0]
        : Math.sqrt((diffusion[k] / energies[k]) * (diffusion[k + 1] / energies[k + 1])) / spacing;
    const outward = conductance * bernoulli(drift);
    return [outward + conductance * drift, outward];
  }

  /** Moves one species towards its steady state under the present coefficients, and returns the distance in ln f. */
  private relax(species: number, damping: number): number {
    const { energies, volumes } = this;
    const f = this.distributions[species];
    const last = f.length - 1;
    // From the hole outwards: f[k] = ratios[k] f[k − 1], and the flow into node k + 1 is `drain` × f[k].
    const ratios = new Float64Array(last);
    let [drain] = this.exchange(species, last - 1);
    for (let k = last - 1; k >= 0; k--) {
      if (this.hasLosses && k >= this.edge) {
        const { capture, decay } = this.lossRates(species, 0.5 / energies[k], this.scattering[k]);
        drain += (k === this.edge ? 0.5 : 1) * this.spacing * energies[k] * volumes[k] * (capture + decay);
      }
      const [inward, outward] = this.exchange(species, k - 1);
      ratios[k] = inward / (outward + drain);
      drain *= ratios[k];
    }
    const bath = this.bath * this.setting.species[species].abundance;
    let [steady, change] = [bath, 0];
    for (let k = 0; k < last; k++) {
      steady *= ratios[k];
      const distance = Math.log(Math.max(steady, LEAST_SHARE * bath) / f[k]);
      f[k] *= Math.exp(damping * Math.max(-20, Math.min(distance, 3)));
      change = Math.max(change, Math.abs(distance));
    }
    f[last] = 0;
    return change;
  }

  /** What multiplies C and then each node's f in ∫ f × kernel dε. */
  private weightsOf(kernel: (energy: number) => number): [number, Float64Array] {
    const { energies, spacing } = this;
    const { r0 } = this.setting;
    const unbound = integrate(
      panelRule(0, 6, 1, 6),
      (x) => (2 * x * Math.exp(-x * x) * kernel((-x * x) / r0)) / r0,
    );
    const weights = energies.map((energy, k) => (k === 0 ? (spacing + 1) / 2 : spacing) * energy * kernel(energy));
    return [unbound + (energies[0] * kernel(0)) / 2, weights];
  }

  private weighted(species: number, [ofBath, weights]: [number, Float64Array]): number {
    const bath = this.bath * this.setting.species[species].abundance * ofBath;
    return this.distributions[species].reduce((sum, f, k) => sum + f * weights[k], bath);
  }

  /** Linear in ln a, for a from INNERMOST_AXIS to r0. */
  private interpolate(values: Float64Array, a: number): number {
    const place = this.edge + Math.log(this.setting.r0 / a) / this.spacing;
    const k = Math.min(Math.floor(place), values.length - 2);
    return values[k] + (place - k) * (values[k + 1] - values[k]);
  }
}
