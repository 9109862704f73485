// uses numerics/elementary

// mantissa × 2^twos. Merger times pass 1e38 years and Hansen coefficients fall below 1e-38, so every
// output leaves a kernel in this form.
struct Wide { mantissa: f32, twos: i32 }

// Below every real exponent, so that zero is the smaller in any comparison of sizes.
const TWOS_OF_ZERO = -1000000;

fn wide_scaled(x: f32, twos: i32) -> Wide {
  let own = nearest_twos(abs(x));
  let is_zero = abs(x) < 2e-38;
  // Infinity and NaN have the largest exponent field, and are marked by an exponent that no double has.
  let total = select(own + twos, -TWOS_OF_ZERO, own >= 128);
  return Wide(select(without_twos(x, own), 0.0, is_zero), select(total, TWOS_OF_ZERO, is_zero));
}

fn wide(x: f32) -> Wide {
  return wide_scaled(x, 0);
}

fn wide_times(a: Wide, factor: f32) -> Wide {
  return wide_scaled(a.mantissa * factor, a.twos);
}

fn wide_product(a: Wide, b: Wide) -> Wide {
  return wide_scaled(a.mantissa * b.mantissa, a.twos + b.twos);
}

fn wide_fourth_power(x: f32) -> Wide {
  let a = wide(x);
  return Wide(fourth_power(a.mantissa), 4 * a.twos);
}

fn wide_exp(x: f32) -> Wide {
  let parts = exponential(clamp(x, -1e5, 1e5));
  return Wide(1.0 + parts.rest, parts.twos);
}

// a / 2^twos as a plain number.
fn in_units_of(a: Wide, twos: i32) -> f32 {
  return a.mantissa * power_of_two(min(a.twos - twos, 120));
}

fn wide_sum(a: Wide, b: Wide) -> Wide {
  let twos = max(a.twos, b.twos);
  return wide_scaled(in_units_of(a, twos) + in_units_of(b, twos), twos);
}

fn wide_less(a: Wide, b: Wide) -> bool {
  let twos = max(a.twos, b.twos);
  return in_units_of(a, twos) < in_units_of(b, twos);
}

// False for a value that overflowed f32 on its way here, or that a double cannot hold.
fn is_sound(a: Wide) -> bool {
  return a.twos < 1023;
}

fn wide_select(a: Wide, b: Wide, takes_b: bool) -> Wide {
  return Wide(select(a.mantissa, b.mantissa, takes_b), select(a.twos, b.twos, takes_b));
}
