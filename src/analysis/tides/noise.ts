import { existsSync } from 'node:fs';
import { InputError } from '../../base/errors.js';
import { firstAbove } from '../../numerics/roots.js';
import { readTextFile, splitLines } from '../../tables/text.js';
import { readNumber } from '../../units/numbers.js';

/** Plain data, which can go to another thread. */
export interface Noise {
  readonly label: string;
  /** The frequencies, in Hz, between which it is known. */
  readonly band: readonly [number, number];
  /** The terms of one of our fits, or ln PSD at each of a file's frequencies. */
  readonly shape:
    | { readonly terms: readonly number[] }
    | { readonly frequencies: readonly number[]; readonly logs: readonly number[] };
}

/**
 * Our own smooth fits, from 50 Hz to 8192 Hz and without the suspension lines, to the public design curves of
 * Advanced LIGO (LIGO Scientific Collaboration; zero detuning, high power) and ET-D (Einstein Telescope).
 */
const FITS = {
  aligo: { label: 'aligo (smooth fit)', terms: [2.616e-53, 4.856e-49, 1.064e-47, 1.837e-47] },
  'et-d': { label: 'et-d (smooth fit)', terms: [5.491e-55, 1.064e-50, 4.079e-50, 2.85e-49] },
} as const;
/** The powers of f / 1 kHz. */
const POWERS: readonly number[] = [-4, -1, 0, 2];

export const NOISE_NAMES = Object.keys(FITS) as (keyof typeof FITS)[];
export const NOISE_KINDS = ['asd', 'psd'] as const;
export type NoiseKind = (typeof NOISE_KINDS)[number];

const MOST_NOISE_BYTES = 1e8;

/** One-sided power spectral density, in 1/Hz. */
export function psdAt({ shape }: Noise, frequency: number): number {
  if ('terms' in shape)
    return POWERS.reduce((sum, power, i) => sum + shape.terms[i] * (frequency / 1000) ** power, 0);
  const { frequencies, logs } = shape;
  const above = Math.min(Math.max(firstAbove(frequencies, frequency), 1), frequencies.length - 1);
  const share =
    Math.log(frequency / frequencies[above - 1]) / Math.log(frequencies[above] / frequencies[above - 1]);
  return Math.exp(logs[above - 1] + share * (logs[above] - logs[above - 1]));
}

export function builtInNoise(name: keyof typeof FITS): Noise {
  const { label, terms } = FITS[name];
  return { label, band: [50, 8192], shape: { terms } };
}

function readPoints(path: string): { frequencies: number[]; values: number[] } {
  const [frequencies, values]: number[][] = [[], []];
  for (const [index, line] of splitLines(readTextFile(path, MOST_NOISE_BYTES)).entries()) {
    const text = line
      .replace(/[#%].*/, '')
      .replaceAll('"', '')
      .trim();
    // Commas separate the columns only if nothing else does; otherwise they are decimal.
    const fields = /^[^\s;]*,\s*[^\s;]*$/.test(text)
      ? text.split(',')
      : text.replace(/(\d),(\d)/g, '$1.$2').split(/[\s;,]+/);
    const numbers = fields.filter((field) => field !== '').map(readNumber);
    if (numbers.length === 0 || (frequencies.length === 0 && Number.isNaN(numbers[0]))) continue;
    const fault = (reason: string): InputError => new InputError(`${path}:${index + 1}: ${reason}`);
    if (numbers.length !== 2 || numbers.some(Number.isNaN))
      throw fault(`expected two numbers, a frequency and the noise there, but got "${text}"`);
    const [frequency, value] = numbers;
    if (frequency <= (frequencies.at(-1) ?? -Infinity))
      throw fault(
        `the file is not sorted: ${frequency} Hz follows ${frequencies.at(-1)} Hz, but frequencies must rise`,
      );
    // Spectra from an FFT begin at 0 Hz, which has no logarithm and is in no band.
    if (frequency === 0) continue;
    if (!(frequency > 0 && value > 0 && value < Infinity))
      throw fault('the frequency and the noise must be finite and above 0');
    frequencies.push(frequency);
    values.push(value);
  }
  if (frequencies.length < 2)
    throw new InputError(`${path} has fewer than two rows of a frequency and a noise value`);
  return { frequencies, values };
}

/** A detector's best ASD is near 1e-23 and its PSD near 1e-46, so the size tells which a file holds. */
export function readNoise(path: string, stated?: NoiseKind): Noise {
  const { frequencies, values } = readPoints(path);
  const least = values.reduce((a, b) => Math.min(a, b));
  const kind = stated ?? (least < 1e-34 ? 'psd' : least > 1e-28 && least < 1e-17 ? 'asd' : undefined);
  if (kind === undefined)
    throw new InputError(
      `${path}: a least value of ${least} could be an ASD or a PSD. Say which with --noise-kind`,
    );
  const logs = values.map((value) => Math.log(value) * (kind === 'asd' ? 2 : 1));
  return {
    label: `${path} (${kind.toUpperCase()})`,
    band: [frequencies[0], frequencies[frequencies.length - 1]],
    shape: { frequencies, logs },
  };
}

/** A built-in name, or else a file. */
export function findNoise(name: string, kind?: NoiseKind): Noise {
  const builtIn = NOISE_NAMES.find((known) => known === name.toLowerCase());
  if (builtIn !== undefined) return builtInNoise(builtIn);
  if (!existsSync(name))
    throw new InputError(`${name} is not a file, and the built-in noise curves are ${NOISE_NAMES.join(' and ')}`);
  return readNoise(name, kind);
}
