import { InputError, unknownName } from '../base/errors.js';
import {
  AU,
  GM_SUN,
  NEWTON_G,
  PARSEC,
  SOLAR_LENGTH,
  SOLAR_RADIUS,
  SOLAR_TIME,
  SPEED_OF_LIGHT,
  YEAR,
} from './constants.js';

export type Dimension = 'mass' | 'length' | 'time' | 'frequency' | 'angle' | 'speed';

interface UnitDefinition {
  readonly dimension: Dimension;
  /** In M☉, m, s, Hz, rad or m/s. For a geometric unit, per M☉ of total mass. */
  readonly size: number;
  readonly geometric?: true;
  /** Other spellings in lower case, astropy's and COMPAS's among them. */
  readonly aliases?: readonly string[];
}

const UNITS = {
  msun: {
    dimension: 'mass',
    size: 1,
    aliases: [
      'solmass',
      'msol',
      'm_sun',
      'm_sol',
      'm☉',
      'm⊙',
      'm_☉',
      'm_⊙',
      'modot',
      'm_odot',
      'mo',
      'm_o',
      'msolar',
      'm_solar',
      'solar mass',
      'solar masses',
    ],
  },
  kg: { dimension: 'mass', size: NEWTON_G / GM_SUN },
  g: { dimension: 'mass', size: NEWTON_G / GM_SUN / 1000 },
  m: { dimension: 'length', size: 1 },
  km: { dimension: 'length', size: 1000 },
  cm: { dimension: 'length', size: 0.01 },
  rsun: {
    dimension: 'length',
    size: SOLAR_RADIUS,
    aliases: [
      'solrad',
      'rsol',
      'r_sun',
      'r_sol',
      'r☉',
      'r⊙',
      'r_☉',
      'r_⊙',
      'rodot',
      'r_odot',
      'ro',
      'rsolar',
      'solar radii',
    ],
  },
  lsec: { dimension: 'length', size: SPEED_OF_LIGHT, aliases: ['ls', 'lt-s', 'lt-sec', 'lts', 'ltsec'] },
  lyr: { dimension: 'length', size: SPEED_OF_LIGHT * YEAR, aliases: ['ly'] },
  au: { dimension: 'length', size: AU },
  pc: { dimension: 'length', size: PARSEC, aliases: ['parsec'] },
  kpc: { dimension: 'length', size: 1e3 * PARSEC },
  Mpc: { dimension: 'length', size: 1e6 * PARSEC },
  Gpc: { dimension: 'length', size: 1e9 * PARSEC },
  rg: { dimension: 'length', size: SOLAR_LENGTH, geometric: true, aliases: ['r_g'] },
  rs: { dimension: 'length', size: 2 * SOLAR_LENGTH, geometric: true, aliases: ['r_s'] },
  us: { dimension: 'time', size: 1e-6, aliases: ['µs', 'μs'] },
  ms: { dimension: 'time', size: 1e-3 },
  s: { dimension: 'time', size: 1, aliases: ['sec', 'second', 'seconds'] },
  min: { dimension: 'time', size: 60, aliases: ['mins', 'minute', 'minutes'] },
  ks: { dimension: 'time', size: 1e3 },
  hour: { dimension: 'time', size: 3600, aliases: ['h', 'hr', 'hrs', 'hours'] },
  day: { dimension: 'time', size: 86400, aliases: ['d', 'days'] },
  yr: { dimension: 'time', size: YEAR, aliases: ['year', 'years', 'yrs'] },
  kyr: { dimension: 'time', size: 1e3 * YEAR },
  myr: { dimension: 'time', size: 1e6 * YEAR, aliases: ['myrs'] },
  gyr: { dimension: 'time', size: 1e9 * YEAR, aliases: ['gyrs'] },
  tg: { dimension: 'time', size: SOLAR_TIME, geometric: true, aliases: ['t_g'] },
  nHz: { dimension: 'frequency', size: 1e-9 },
  uHz: { dimension: 'frequency', size: 1e-6, aliases: ['µhz', 'μhz', 'muhz', 'microhz'] },
  mHz: { dimension: 'frequency', size: 1e-3 },
  hz: { dimension: 'frequency', size: 1, aliases: ['1/s', '1 / s'] },
  khz: { dimension: 'frequency', size: 1000 },
  rad: { dimension: 'angle', size: 1 },
  deg: { dimension: 'angle', size: Math.PI / 180, aliases: ['degree', 'degrees', '°'] },
  'km/s': {
    dimension: 'speed',
    size: 1000,
    aliases: ['kms', 'km/sec', 'kms-1', 'kms^-1', 'km.s-1', 'km.s^-1', 'km.s**-1', 'kms**-1', 'km_s'],
  },
  'm/s': { dimension: 'speed', size: 1 },
} as const satisfies Record<string, UnitDefinition>;

export type Unit = keyof typeof UNITS;

const DEFINITIONS: Record<Unit, UnitDefinition> = UNITS;
export const UNIT_NAMES = Object.keys(UNITS) as Unit[];

/** Letter case is free except where it tells milli from mega. These are written for both, so we take neither. */
const IN_DOUBT: Readonly<Record<string, string>> = {
  mpc: 'Write milliparsec, or Mpc',
  MHz: 'Write mHz, or give it in Hz',
  Mhz: 'Write mHz, or give it in Hz',
  MHZ: 'Write mHz, or give it in Hz',
  Ms: 'Write ms, or give it in s',
};

function unitsOf(dimension: Dimension): Unit[] {
  return UNIT_NAMES.filter((name) => DEFINITIONS[name].dimension === dimension);
}

export function dimensionOf(unit: Unit): Dimension {
  return DEFINITIONS[unit].dimension;
}

export function sizeOfUnit(unit: Unit): Pick<UnitDefinition, 'size' | 'geometric'> {
  return DEFINITIONS[unit];
}

export function findUnit(text: string): Unit | undefined {
  if (Object.hasOwn(IN_DOUBT, text.trim())) return undefined;
  const key = text.trim().toLowerCase();
  return UNIT_NAMES.find((name) => name.toLowerCase() === key || DEFINITIONS[name].aliases?.includes(key));
}

export function unknownUnit(text: string, dimension: Dimension): InputError {
  return new InputError(
    Object.hasOwn(IN_DOUBT, text.trim())
      ? `"${text}" is in doubt, since m is milli and M is mega. ${IN_DOUBT[text.trim()]}`
      : unknownName(`unit of ${dimension}`, text, unitsOf(dimension)),
  );
}

export function checkDimension(unit: Unit, text: string, dimension: Dimension): void {
  if (dimensionOf(unit) === dimension) return;
  const choices = unitsOf(dimension).join(', ');
  throw new InputError(`"${text}" is a unit of ${dimensionOf(unit)}, not of ${dimension}. Use one of ${choices}`);
}

/** One of the units by name, with no factor or logarithm. */
export function parseUnit(text: string, dimension: Dimension): Unit {
  const unit = findUnit(text);
  if (unit === undefined) throw unknownUnit(text, dimension);
  checkDimension(unit, text, dimension);
  return unit;
}

/** value in `to` = value in `from` × factor × (total mass / M☉)^massPower. */
export interface Conversion {
  readonly factor: number;
  readonly massPower: number;
}

export function conversion(from: Unit, to: Unit): Conversion {
  const power = (unit: Unit): number => (DEFINITIONS[unit].geometric ? 1 : 0);
  return { factor: DEFINITIONS[from].size / DEFINITIONS[to].size, massPower: power(from) - power(to) };
}

/** `totalMass` is in M☉. */
export function convert(value: number, from: Unit, to: Unit, totalMass: number): number {
  const { factor, massPower } = conversion(from, to);
  return value * factor * totalMass ** massPower;
}

/** The column header `name[unit]`. */
export function withUnit(name: string, unit: string | undefined): string {
  return unit === undefined ? name : `${name}[${unit}]`;
}
