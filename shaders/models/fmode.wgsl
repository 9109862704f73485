// uses models/orbit-columns physics/fmode

// The exponent comes of a chain of five rounded products, so it may be less large than a given k's.
const MOST_LOG = 50.0;

struct Amplitude { modulus: Wide, re: Wide, im: Wide, sound: bool }

// Near a zero of C_m only the host can give it to full relative accuracy.
fn amplitude_of(found: Estimate) -> Amplitude {
  let unit = wide_exp(found.log);
  let share = length(found.value / found.size);
  let sound = is_accurate(found, MOST_LOG) && share > 0.02 && found.size > 1e-30;
  return Amplitude(wide_times(unit, share * found.size), wide_times(unit, found.value.x), wide_times(unit, found.value.y), sound);
}

fn evaluate(inputs: Inputs) -> Outputs {
  let mass = inputs.m_bh + inputs.m_ns;
  let orbit = load_orbit(inputs, inputs.m_bh, inputs.m_ns);
  let star = Star(inputs.m_ns / mass, 2.0 * PI * inputs.f * mass * SUN_TG_IN_S, mass * SUN_TG_IN_S / inputs.tau, inputs.lambda);
  let k = resonant_harmonic(star, orbit);
  let margin = stability(orbit.rp * (1.0 + orbit.e), orbit.e);
  var outputs: Outputs;
  outputs.status = select(NEEDS_F64, STATUS_UNSTABLE_ORBIT, margin < -1e-4 && star.gamma < 0.9 * star.omega);
  // The contour alone serves unless the harmonic is small, the orbit circular or the mode all but overdamped.
  if (margin < 1e-4 || !fits_f32(orbit) || !(k.x > 2.5 && k.x < 1e17) || orbit.e == 0.0 || star.gamma > 0.9 * star.omega) {
    return outputs;
  }

  var modes: array<Amplitude, 3>;
  for (var i = 0; i < 3; i++) {
    modes[i] = amplitude_of(ringing(star, inputs.m_bh / mass, orbit, f32(2 * i - 2)));
  }
  let status = select(NEEDS_F64, STATUS_OK, modes[0].sound && modes[1].sound && modes[2].sound);
  return Outputs(
    status, modes[0].modulus, modes[1].modulus, modes[2].modulus,
    modes[0].re, modes[0].im, modes[1].re, modes[1].im, modes[2].re, modes[2].im, wide(k.x), wide(k.y),
  );
}
