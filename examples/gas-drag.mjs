/**
 * Years until a binary merges under radiation and gas drag together. Masses are in solar masses, a is in au
 * and t_gas in Myr, because gas-drag.yaml gives them so.
 */
export default function decayTime(m1, m2, a, e, t_gas) {
  const enhancement = (1 + (73 / 24) * e * e + (37 / 96) * e ** 4) / (1 - e * e) ** 3.5;
  const radiation = (3.213e17 * a ** 4) / (m1 * m2 * (m1 + m2) * enhancement);
  return 1 / (1 / radiation + 1 / (1e6 * t_gas));
}
