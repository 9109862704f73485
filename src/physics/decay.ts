import type { Orbit } from './orbit.js';

export const STOP_NAMES = ['merger', 'rp', 'fgw', 't'] as const;
export const Stop = { merger: 0, rp: 1, fgw: 2, t: 3 } as const;

/** Where a decay ends. The initial values never stop it. */
export class Stops {
  rp = 0;
  /** The semi-major axis at which the GW frequency reaches its limit. */
  a = 0;
  t = Number.POSITIVE_INFINITY;

  contain(orbit: Orbit): boolean {
    return orbit.rp <= this.rp || orbit.a <= this.a;
  }
}

/** The end of a decay. */
export class Arrival {
  t = Number.NaN;
  a = Number.NaN;
  e = Number.NaN;
  stop: number = Stop.merger;
}
