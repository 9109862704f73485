// How well eq. 52 stands in for the integrated mode after one passage, AL section IV.2.

import { InputError } from '../../base/errors.js';
import type { Engine } from '../../engine/engine.js';
import { integratedResponse, resummedResponse } from '../../physics/mode-response.js';
import { STATUS_MEANINGS, STATUS_NAMES, Status } from '../../physics/status.js';
import type { Cases } from '../../spec/list-cases.js';
import { type Binary, binaryOf } from './binary.js';
import type { Noise } from './noise.js';
import { SignalPair } from './overlap.js';
import { type Coefficient, kicksOf, nextPeriapsis } from './train.js';
import { checkRate, DEFAULT_RATE, sampleTimes, strainOf } from './waveform.js';

export const MOST_MATCHES = 1e4;
export const LOW_CUT = 100;
/** Both signals are kept from `start` GM/c³ after the passage until `share` of the way to the next. */
const TRIM = { start: 300, share: 0.9 } as const;
const SAMPLES = { least: 16, most: 2 ** 20 } as const;
const TOLERANCE = 1e-9;

/** Besides those of the `passage` model. */
const MATCH_STATUSES = {
  too_short: 'The next passage comes so soon that nothing is left after trimming.',
  too_long: 'The orbit lasts more than 2^20 samples.',
  no_ringing: 'Eq. 52 gives a ringing too faint for a double.',
} as const;

export function explainStatus(status: string): string {
  return `${status}: ${({ ...STATUS_MEANINGS, ...MATCH_STATUSES } as Record<string, string>)[status]}`;
}

export interface MatchSettings {
  readonly noises: readonly Noise[];
  readonly rate?: number;
  readonly low?: number;
  readonly coefficient?: Coefficient;
  /** The least length of the padded signals. */
  readonly length?: number;
}

export interface Match {
  readonly status: string;
  /** One for each noise curve; NaN unless the status is ok. */
  readonly matches: readonly number[];
}

function checkMatch(binary: Binary, { noises, rate = DEFAULT_RATE, low = LOW_CUT }: MatchSettings): void {
  checkRate(binary, rate);
  const { f } = binary.ringers[0].inputs;
  if (!(low > 0 && low < f))
    throw new InputError(`the low cut, ${low} Hz, must be above 0 and below the f-mode's ${f} Hz`);
  for (const { label, band } of noises) {
    if (band[0] > low || band[1] <= f)
      throw new InputError(
        `${label} covers ${band[0]} to ${band[1]} Hz, but the match needs it from ${low} Hz to past the f-mode's ${f} Hz`,
      );
  }
}

/** `binary` has its p and e at the apoapsis before the passage. */
async function computeMatch(engine: Engine, binary: Binary, settings: MatchSettings): Promise<Match> {
  const { noises, rate = DEFAULT_RATE, low = LOW_CUT, coefficient = 'flyby' } = settings;
  const failed = (status: string): Match => ({ status, matches: noises.map(() => Number.NaN) });
  const first = nextPeriapsis(binary.orbit, 'apoapsis', TOLERANCE / 100);
  const second = first.status === Status.ok ? nextPeriapsis(first.orbit, 'periapsis', TOLERANCE / 100) : first;
  if (second.status !== Status.ok) return failed(STATUS_NAMES[second.status]);
  const times = sampleTimes(binary, rate, TRIM.start, TRIM.share * second.time);
  if (times.count < SAMPLES.least) return failed('too_short');
  if (times.count + first.time / times.step > SAMPLES.most) return failed('too_long');

  const [ringer] = binary.ringers;
  const kicks = await kicksOf(engine, ringer, [{ time: 0, orbit: first.orbit }], coefficient);
  const responses = [
    integratedResponse(ringer.star, binary.orbit, true, -first.time, times, TOLERANCE),
    resummedResponse(ringer.star, kicks, times),
  ];
  const [integrated, resummed] = responses.map((response) => strainOf(binary, [response]).plus);
  if (integrated.length < times.count) return failed('not_converged');
  const pair = new SignalPair(integrated, resummed, rate, settings.length);
  const matches = noises.map((noise) => Math.min(1, pair.match(noise, low)));
  return matches.some(Number.isNaN) ? failed('no_ringing') : { status: 'ok', matches };
}

/** Checks every binary before it computes any. */
export async function computeMatches(
  engine: Engine,
  cases: Cases,
  settings: MatchSettings,
  onProgress?: (done: number, total: number) => void,
): Promise<Match[]> {
  const binaries = cases.inputs.map(binaryOf);
  for (const binary of binaries) checkMatch(binary, settings);
  const matches: Match[] = [];
  for (const binary of binaries) {
    onProgress?.(matches.length, binaries.length);
    matches.push(await computeMatch(engine, binary, settings));
  }
  onProgress?.(matches.length, binaries.length);
  return matches;
}
