// The 3.5PN decay, in variables that need neither exp nor pow. docs/numerics.md derives them.
//   root   = √(r_p/r_p0)       independent variable; r_p falls for as long as the equations hold
//   excess = e0 root³ / e − 1  nearly constant far from the hole
//   time   = t ν / r_p0⁴

import { blendErrors, guardedError, stepFactor, TABLEAU } from '../numerics/integrator.js';
import { findCrossing } from '../numerics/roots.js';
import type { Work } from '../numerics/work.js';
import { type Arrival, peakRadius, Stop, type Stops } from './decay.js';
import { Fluxes } from './fluxes.js';
import { fourthPower, type Orbit } from './orbit.js';
import { Status } from './status.js';

export const PN35 = {
  /** In WGSL, which leaves longer integrations to f64. */
  mostSteps: 400,
  /** Below this A the orbit is about to stop shrinking. The cancellation in P is then too much for f32. */
  stallingA: 2,
  /** A is positive on every orbit with r_p ≥ safeRp, and reaches zero before deepestRp on every orbit. */
  safeRp: 6,
  deepestRp: 2,
  /** The first stride over tolerance^(1/8), and the most that a stride grows by. */
  firstStride: 2.2,
  mostGrowth: 1.5,
  /** The share of the way to the pole at P = 0 that one step may take: for the orbit, and for the time alone. */
  poleShare: 0.5,
  timePoleShare: 0.7,
  /** The pole adds about this × (r_p/r_p0)⁴ to the time. Below the tolerance, steps may ignore it. */
  poleTime: 0.007,
  /** The tolerance on time over that on e. */
  eWeight: 0.1,
  /** Where only the time is wanted, e must still be this good for a further step to start from it. */
  roughExcess: 1e-3,
} as const;

/** A circular orbit only creeps up on A = 0. This much is 1e-8 of Peters' A. */
const LEAST_A = 1e-6;
/** The rounding error of A, whose terms cancel. No step can be relatively better than this over A. */
const ROUNDING_OF_A = 1e-13;
const TIGHTEST_TOLERANCE = 2e-15;
const MOST_F64_STEPS = 4000;

const { nodes: NODES, stages: STAGES, fineError: FINE_ERROR, coarseError: COARSE_ERROR, size: END } = TABLEAU;
const WEIGHTS_ROW: number = (END * (END - 1)) / 2;
/** The stages between the first and this one feed only later stages, so a quadrature does not need them. */
const FIRST_WEIGHTED = 5;
/** From that stage on, the tableau is zero between the first column and this one. */
const FIRST_FED = 3;

/** A point of the decay, and the derivatives there along −root. */
class Waypoint {
  root = Number.NaN;
  /** 1 − root, with its own precision: at 1 − e = 1e-10 most of the time passes before it is 1e-9. */
  fall = Number.NaN;
  excess = Number.NaN;
  time = Number.NaN;
  e = Number.NaN;
  gap = Number.NaN;
  fluxA = Number.NaN;
  excessRate = Number.NaN;
  timeRate = Number.NaN;
}

export class Pn35Solver {
  private readonly work: Work;
  private readonly tolerance: number;
  private readonly needsOrbit: boolean;
  private readonly fluxes: Fluxes = new Fluxes();
  private readonly excessSlopes: number[] = NODES.slice();
  private readonly timeSlopes: number[] = NODES.slice();
  private here: Waypoint = new Waypoint();
  private next: Waypoint = new Waypoint();
  /** The step to try: it multiplies √reach by 1 + stride, where reach = fall + the fall back to e = 1. */
  private reach = Number.NaN;
  private stride = Number.NaN;
  private excessError = Number.NaN;
  private timeError = Number.NaN;

  /** Without `needsOrbit`, only the time is kept accurate, which saves the short steps near the end. */
  constructor(tolerance: number, needsOrbit: boolean, work: Work = { evaluations: 0 }) {
    this.work = work;
    this.tolerance = tolerance;
    this.needsOrbit = needsOrbit;
  }

  solve(orbit: Orbit, stops: Stops, arrival: Arrival): Status {
    if (stops.contain(orbit)) return Status.inside_stop;
    const status = this.integrate(orbit, stops, arrival, this.tolerance);
    if (status !== Status.ok || arrival.stop !== Stop.t) return status;
    // Near the end, a small error in time is a large one in the orbit: spend what that takes.
    const { time, timeRate, root } = this.next;
    const amplification = time / (timeRate * root);
    if (amplification < 1) return status;
    return this.integrate(orbit, stops, arrival, Math.max(this.tolerance / amplification, TIGHTEST_TOLERANCE));
  }

  private integrate(orbit: Orbit, stops: Stops, arrival: Arrival, tolerance: number): Status {
    this.begin(orbit);
    if (!(this.here.fluxA > LEAST_A && orbit.rp > PN35.deepestRp)) return Status.pn_breakdown;

    const timeUnit = fourthPower(orbit.rp) / orbit.nu;
    const stopTime = stops.t / timeUnit;
    const lastRp = Math.max(stops.rp, PN35.deepestRp);
    const lastRoot = Math.sqrt(lastRp / orbit.rp);
    const lastFall = (orbit.rp - lastRp) / (orbit.rp * (1 + lastRoot));
    const tracksOrbit =
      this.needsOrbit || stops.a > 0 || stops.peak > 0 || stops.t < Infinity || lastRp < PN35.safeRp;
    const offset = orbit.gap / Math.max(3 + this.here.excessRate, 0.2);
    const circularPole = this.fluxes.circularPole() / orbit.rp;
    const poleShare = tracksOrbit ? PN35.poleShare : PN35.timePoleShare;
    const poleTime = PN35.poleTime * fourthPower(lastRp / orbit.rp);
    let stride = PN35.firstStride * Math.sqrt(Math.sqrt(Math.sqrt(tolerance)));

    for (let step = 0; step < MOST_F64_STEPS; step++) {
      const { here, next } = this;
      const reach = offset + here.fall;
      const left = lastRoot < 0.5 ? here.root - lastRoot : lastFall - here.fall;
      const heedsPole = tracksOrbit || poleTime > tolerance * here.time;
      // As a nearly circular orbit stalls, p stays at the circular pole while a growing e lowers the periapsis.
      const isStalling = here.fluxA < PN35.stallingA;
      const pole = isStalling
        ? Math.min(circularPole, this.fluxes.periapsisPole(here.e) / orbit.rp)
        : circularPole;
      const room = heedsPole ? poleShare * (here.root - Math.sqrt(pole / (1 + here.e))) : left;
      const advance = Math.min(reach * stride * (stride + 2), room, left);
      this.reach = reach;
      this.stride = advance / (reach + Math.sqrt(reach * (reach + advance)));
      this.runStages(orbit, 1);

      const leastWeight = tracksOrbit ? PN35.eWeight : advance < left ? tolerance / PN35.roughExcess : 0;
      const excessError = this.excessError * Math.max(this.excessWeight(), leastWeight);
      const attainable = isStalling ? Math.max(tolerance, ROUNDING_OF_A / here.fluxA) : tolerance;
      const errorRatio = Math.max(excessError, this.timeError) / attainable;
      stride = this.stride * Math.min(stepFactor(errorRatio), PN35.mostGrowth);
      if (!(errorRatio <= 1)) continue;

      const crossed = tracksOrbit && this.overshoot(orbit, stops, stopTime, arrival) >= 0;
      if (crossed) this.retreatToStop(orbit, stops, stopTime, arrival);
      if (tracksOrbit && next.fluxA <= LEAST_A) return Status.pn_breakdown;
      if (crossed || advance === left) {
        if (!crossed) arrival.stop = Stop.rp;
        arrival.t = arrival.stop === Stop.t ? stops.t : next.time * timeUnit;
        arrival.a = (orbit.rp * next.root * next.root) / next.gap;
        arrival.e = next.e;
        return Status.ok;
      }
      this.accept();
    }
    return Status.not_converged;
  }

  private begin(orbit: Orbit): void {
    const { here } = this;
    this.fluxes.setMassRatio(orbit.nu);
    here.root = 1;
    here.fall = here.excess = here.time = here.excessRate = here.timeRate = 0;
    this.reach = this.stride = 0;
    for (let stage = 0; stage < END; stage++) this.excessSlopes[stage] = this.timeSlopes[stage] = 0;
    this.runStages(orbit, END);
    this.accept();
  }

  private accept(): void {
    const { here } = this;
    this.here = this.next;
    this.next = here;
  }

  /** An error in e shifts the time that is still to come, and the more so the nearer e is to 1. */
  private excessWeight(): number {
    const { root, e, gap, time } = this.next;
    const share = (0.06 * fourthPower(root * root * (1 + e))) / (Math.sqrt(Math.abs(gap)) * time);
    return (Math.min(share, 1) * Math.max(e, 0.1)) / Math.abs(gap);
  }

  /**
   * One DOP853 step from `here` to `next`, in x from 0 to 1 with √reach linear in x. The tangent of the
   * excess is integrated exactly, and the stages carry only what departs from it. Stage END is the step's end.
   */
  private runStages(orbit: Orbit, firstStage: number): void {
    const { next, fluxes, excessSlopes, timeSlopes, reach, stride } = this;
    const { root: root0, fall: fall0, excess: excess0, excessRate: tangent } = this.here;
    const { e: e0, gap: gap0, rp: rp0 } = orbit;
    timeSlopes[0] = 2 * reach * stride * this.here.timeRate;
    // Each stage waits for the one before, so its slope comes in last, and from a register.
    let latest = 0;
    for (let stage = firstStage; stage <= END; stage++) {
      const row = (stage * (stage - 1)) >> 1;
      const growth = NODES[stage] * stride;
      const advance = reach * growth * (growth + 2);
      const pace = 2 * reach * stride * (1 + growth);
      const root = root0 - advance;
      const fall = fall0 + advance;
      let excess = excess0 + tangent * advance;
      for (let j = stage < FIRST_WEIGHTED ? 1 : FIRST_FED; j < stage - 1; j++)
        excess += STAGES[row + j] * excessSlopes[j];
      excess += STAGES[row + stage - 1] * latest;

      const e = (e0 * root * root * root) / (1 + excess);
      const shrunk = root * root * (1 + e); // p / r_p0
      const p = rp0 * shrunk;
      const pP = fluxes.pTimesP(e * e, p);
      const pB = fluxes.pTimesB(e * e, p);
      const rpFlux = pP * (2 + 2 * e) - e * pB;
      const perRoot = (1 + excess) / root;
      const eFall = (pB * (2 + 2 * e)) / rpFlux; // d ln e / d ln root
      latest = (eFall - 3) * (pace * perRoot) - pace * tangent;
      excessSlopes[stage] = latest;
      if (stage < FIRST_WEIGHTED) continue;

      const gap = gap0 + (e0 * (excess + fall * (1 + root + root * root))) / (1 + excess);
      const s = gap * (1 + e);
      // Past the pole at rpFlux = 0 the equations mean nothing: the root of a negative number refuses the step.
      const timeRate =
        (30 * p * (1 + e) * fourthPower(shrunk)) / (root * s * Math.sqrt(s * rpFlux * Math.abs(rpFlux)));
      timeSlopes[stage] = pace * timeRate;
      if (stage < END) continue;
      next.root = root;
      next.fall = fall;
      next.excess = excess;
      next.e = e;
      next.gap = gap;
      next.fluxA = (s * pP + e * e * pB) / p;
      next.excessRate = (eFall - 3) * perRoot;
      next.timeRate = timeRate;
      break;
    }
    this.work.evaluations += END + 1 - firstStage;
    this.sumStages();
  }

  private sumStages(): void {
    const { next, excessSlopes, timeSlopes } = this;
    let time = this.here.time;
    let excessFine = 0;
    let excessCoarse = 0;
    let timeFine = 0;
    let timeCoarse = 0;
    for (let j = 0; j < END; j = Math.max(j + 1, FIRST_WEIGHTED)) {
      time += STAGES[WEIGHTS_ROW + j] * timeSlopes[j];
      excessFine += FINE_ERROR[j] * excessSlopes[j];
      excessCoarse += COARSE_ERROR[j] * excessSlopes[j];
      timeFine += FINE_ERROR[j] * timeSlopes[j];
      timeCoarse += COARSE_ERROR[j] * timeSlopes[j];
    }
    next.time = time;
    const scale = 1 / (1 + next.excess);
    this.excessError = guardedError(excessFine * scale, excessCoarse * scale);
    this.timeError = blendErrors(timeFine, timeCoarse) / Math.abs(time);
  }

  /** From −1 to 0 before the frequency and time stops, and positive past one; notes which is nearest. */
  private overshoot(orbit: Orbit, stops: Stops, stopTime: number, arrival: Arrival): number {
    const { root, e, gap, time } = this.next;
    const byFgw = ((stops.a / orbit.rp) * gap) / (root * root) - 1;
    const byPeak = stops.peak > 0 ? stops.peak / peakRadius(orbit.rp * root * root, e) - 1 : -1;
    const byTime = stopTime > 0 ? time / stopTime - 1 : time;
    const most = Math.max(byFgw, byPeak, byTime);
    arrival.stop = most === byTime ? Stop.t : most === byFgw ? Stop.fgw : Stop.fpeak;
    return most;
  }

  /** Shortens the last step until it ends on the stop that it crossed. */
  private retreatToStop(orbit: Orbit, stops: Stops, stopTime: number, arrival: Arrival): void {
    findCrossing((stride) => {
      this.stride = stride;
      this.runStages(orbit, 1);
      return this.overshoot(orbit, stops, stopTime, arrival);
    }, this.stride);
  }
}
