import type { Orbit } from './orbit.js';

export const STOP_NAMES = ['merger', 'rp', 'fgw', 't', 'fpeak'] as const;
export const Stop = { merger: 0, rp: 1, fgw: 2, t: 3, fpeak: 4 } as const;

/** Wen's (2003) peak frequency is twice the orbital one of a circle whose radius is r_p (1 + e)^power. */
export const PEAK = { power: 1 - (2 / 3) * 1.1954 } as const;

export function peakRadius(rp: number, e: number): number {
  return rp * (1 + e) ** PEAK.power;
}

/** Where a decay ends. The initial values never stop it. */
export class Stops {
  rp = 0;
  /** The semi-major axis at which the GW frequency reaches its limit. */
  a = 0;
  /** The same for the peak frequency, as a `peakRadius`. */
  peak = 0;
  t = Number.POSITIVE_INFINITY;

  contain(orbit: Orbit): boolean {
    return (
      orbit.rp <= this.rp || orbit.a <= this.a || (this.peak > 0 && peakRadius(orbit.rp, orbit.e) <= this.peak)
    );
  }
}

/** The end of a decay. */
export class Arrival {
  t = Number.NaN;
  a = Number.NaN;
  e = Number.NaN;
  stop: number = Stop.merger;
}
