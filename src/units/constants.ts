// IAU 2015 nominal values, in SI.
export const GM_SUN = 1.3271244e20;
export const SPEED_OF_LIGHT = 299792458;
export const AU = 149597870700;
export const PARSEC: number = (648000 / Math.PI) * AU;
export const SOLAR_RADIUS = 6.957e8;
export const YEAR = 31557600;
/** CODATA 2018. Only `kg` and `g` depend on it. */
export const NEWTON_G = 6.6743e-11;

/** GM☉/c² in metres. */
export const SOLAR_LENGTH: number = GM_SUN / SPEED_OF_LIGHT ** 2;
/** GM☉/c³ in seconds. */
export const SOLAR_TIME: number = GM_SUN / SPEED_OF_LIGHT ** 3;

export const RG_SUN_IN_AU: number = SOLAR_LENGTH / AU;
export const RG_SUN_IN_PC: number = SOLAR_LENGTH / PARSEC;
export const TG_SUN_IN_YR: number = SOLAR_TIME / YEAR;
