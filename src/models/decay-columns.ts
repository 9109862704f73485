import { type Arrival, PEAK, STOP_NAMES, Stop } from '../physics/decay.js';
import { FLUX } from '../physics/fluxes.js';
import { PETERS, petersRule } from '../physics/peters.js';
import { RG_SUN_IN_AU, TG_SUN_IN_YR } from '../units/constants.js';
import type { OutputColumn, Shader } from './model.js';
import { UNIT_CONSTANTS } from './orbit-columns.js';

export const ARRIVAL_COLUMNS = {
  t: { description: 'Time to the first stop', unit: 'yr', exact: 'stop_t' },
  a_final: { description: 'Semi-major axis there', unit: 'au', accuracy: 2e-4 },
  e_final: { description: 'Eccentricity there', accuracy: 2e-4 },
} as const satisfies Record<string, OutputColumn>;

export const STOPPED_BY: OutputColumn = { description: 'The stop that came first', labels: STOP_NAMES };

type ArrivalOutputs = Readonly<Record<keyof typeof ARRIVAL_COLUMNS | 'stopped_by', Float64Array>>;

export function storeArrival(
  arrival: Arrival,
  masses: Readonly<Record<'m1' | 'm2', Float64Array>>,
  i: number,
  outputs: ArrivalOutputs,
): void {
  const mass = masses.m1[i] + masses.m2[i];
  outputs.t[i] = arrival.t * mass * TG_SUN_IN_YR;
  outputs.a_final[i] = arrival.a * mass * RG_SUN_IN_AU;
  outputs.e_final[i] = arrival.e;
  outputs.stopped_by[i] = arrival.stop;
}

/** What shaders/physics/peters.wgsl needs. Three nodes nearly reach f32's precision, and check the four. */
export function petersConstants(): Shader['constants'] {
  return {
    SUN: UNIT_CONSTANTS,
    STOP: Stop,
    PEAK,
    FLUX,
    PETERS,
    MERGER_COARSE: { ...petersRule(3, true) },
    MERGER_FINE: { ...petersRule(4, true) },
    SHORT_COARSE: { ...petersRule(3, false) },
    SHORT_FINE: { ...petersRule(4, false) },
  };
}
