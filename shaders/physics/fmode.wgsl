// uses physics/hansen physics/orbit

// C_m of src/physics/fmode.ts, from the fly-by part of the Hansen coefficient.

struct Star { mass: f32, omega: f32, gamma: f32, deformability: f32 }

fn ringing_frequency(star: Star) -> f32 {
  return sqrt((star.omega - star.gamma) * (star.omega + star.gamma));
}

// AL eq. 49.
fn resonant_harmonic(star: Star, orbit: Orbit) -> vec2f {
  let a = semi_major_axis(orbit);
  return vec2f(ringing_frequency(star), star.gamma) * a * sqrt(a);
}

// `companion` is 1 − star.mass.
fn ringing(star: Star, companion: f32, orbit: Orbit, m: f32) -> Estimate {
  let a = semi_major_axis(orbit);
  let overlap = star.omega * star.mass * star.mass * sqrt(15.0 * star.deformability * star.mass / (4.0 * PI));
  let factor = PI * companion * select(TIDE_W2, TIDE_W0, m == 0.0) * overlap / ringing_frequency(star);
  var amplitude = flyby_integral(harmonic_of(-3.0, -m, resonant_harmonic(star, orbit), orbit.e, orbit.gap));
  amplitude.value = -factor * times_i(amplitude.value);
  amplitude.size *= abs(factor);
  amplitude.log -= 1.5 * log_precise(a);
  return amplitude;
}
