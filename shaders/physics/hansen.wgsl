// uses numerics/wide physics/hansen-paths

// Hansen coefficients and their fly-by part, by the paths that src/physics/hansen.ts chooses.

// value and size are in units of exp(log). f32 has `log` to about 3e-7 of itself, which bounds the accuracy.
struct Estimate { value: vec2f, size: f32, log: f32, sound: bool }

struct Hansen { full: Estimate, flyby: Estimate }

const ZERO = Estimate(vec2f(), 0.0, -1e30, true);
// A double is zero below this.
const LOG_OF_NOTHING = -780.0;

fn plus(a: Estimate, b: Estimate) -> Estimate {
  let top = max(a.log, b.log);
  let shares = vec2f(exp_precise(a.log - top), exp_precise(b.log - top));
  return Estimate(a.value * shares.x + b.value * shares.y, dot(vec2f(a.size, b.size), shares), top, a.sound && b.sound);
}

fn is_accurate(estimate: Estimate, most_log: f32) -> bool {
  return estimate.sound && (abs(estimate.log) < most_log || estimate.log < LOG_OF_NOTHING);
}

// sin(πk)/π over exp(π |Im k|).
fn scaled_sine(k: vec2f, fraction: f32) -> vec2f {
  let angle = cos_sin(PI * fraction);
  let rest = expm1(-2.0 * PI * abs(k.y));
  let parity = select(1.0, -1.0, (i32(round(k.x - fraction)) & 1) != 0);
  return vec2f(angle.y * (2.0 + rest), -angle.x * rest * sign(k.y)) * parity / (2.0 * PI);
}

fn sign_of_power(m: f32) -> f32 {
  return select(1.0, -1.0, (i32(m) & 1) != 0);
}

fn circular(m: f32, k: vec2f, fraction: f32) -> Hansen {
  let offset = vec2f(round(k.x - fraction) - m + fraction, k.y);
  if (all(offset == vec2f())) {
    return Hansen(Estimate(ONE, 1.0, 0.0, true), Estimate(ONE, 1.0, 0.0, true));
  }
  let value = sign_of_power(m) * times(scaled_sine(k, fraction), complex_inverse(offset));
  return Hansen(Estimate(value, length(value), PI * abs(k.y), length(offset) > 1e-15), ZERO);
}

fn pole_orders(harmonic: Harmonic) -> vec2f {
  return max(-exponents_of(harmonic), vec2f());
}

fn pole_distance(harmonic: Harmonic, depth: f32) -> f32 {
  let distances = select(vec2f(1e10), harmonic.xi + vec2f(-depth, depth), pole_orders(harmonic) > vec2f());
  return min(distances.x, distances.y);
}

fn along(path: Path, factor: vec2f, log_factor: f32) -> Estimate {
  let sum = integrate_path(path);
  let log_scale = path.frame.log_scale + log_factor * ONE;
  let unit = times(factor, cos_sin(log_scale.y));
  let sound = sum.settled && (abs(log_scale.y) < 100.0 || log_scale.x < LOG_OF_NOTHING);
  return Estimate(times(sum.value, unit), sum.size * length(unit), log_scale.x, sound);
}

fn flyby_integral(harmonic: Harmonic) -> Estimate {
  let orders = pole_orders(harmonic);
  let size = length(harmonic.k);
  let saddle = inverseSqrt(size * sqrt(harmonic.gap * (1.0 + harmonic.e)) + pow(size + 1e-9, 2.0 / 3.0) + 1.0);
  let standoffs = HANSEN_STANDOFF * saddle * sqrt(orders);
  let between = harmonic.xi * (orders.y - orders.x) / max(orders.x + orders.y, 1.0);
  var depth = harmonic.xi - standoffs.x;
  if (orders.y > 0.0) {
    depth = max(depth, select(standoffs.y - harmonic.xi, between, orders.x > 0.0));
  }
  let width = min(HANSEN_POLE_WIDTHS * pole_distance(harmonic, depth), HANSEN_SADDLE_WIDTHS * saddle);
  let axis = width * cos_sin(-atan2_precise(harmonic.k.y, harmonic.k.x) / 3.0);
  return along(Path(CONTOUR, frame_at(harmonic, 1.0, depth, saddle), axis, 0.0), ONE / (2.0 * PI), 0.0);
}

fn pull(exponent: f32, beyond: f32) -> f32 {
  return exponent / select(1.0 + exp(-beyond), -expm1(-beyond), exponent < 0.0);
}

fn quietest_depth(harmonic: Harmonic) -> f32 {
  let exponents = exponents_of(harmonic);
  let limit = select(harmonic.xi + 2.0, 1.0, abs(harmonic.k.y) > 1.0);
  var bounds = vec2f(-1.0, 1.0) * select(vec2f(limit), vec2f(min(limit, harmonic.xi)), exponents.yx < vec2f());
  for (var i = 0; i < 16; i++) {
    let y = (bounds.x + bounds.y) / 2.0;
    let swing = length(harmonic.k) * harmonic.e * cosh(y) * tanh(clamp(4.0 * y, -9.0, 9.0));
    let slope = pull(exponents.x, y - harmonic.xi) - pull(exponents.y, -y - harmonic.xi) + harmonic.m - harmonic.k.x + swing;
    bounds = select(vec2f(y, bounds.y), vec2f(bounds.x, y), slope > 0.0);
  }
  return (bounds.x + bounds.y) / 2.0;
}

// The line across at `depth`, in two halves, and then the way back up to apoapsis.
fn orbit_integrals(harmonic: Harmonic, depth: f32, apoapsis_factor: vec2f) -> array<Estimate, 2> {
  var across = ZERO;
  var whole = ZERO;
  for (var part = 0; part < select(3, 2, all(apoapsis_factor == vec2f())); part++) {
    let is_riser = part == 2;
    let side = select(1.0, -1.0, part == 1);
    let frame = frame_at(harmonic, select(1.0, -1.0, is_riser), select(depth, 0.0, is_riser), select(1.0, 0.0, is_riser));
    let end = select(side * PI * ONE, vec2f(0.0, -depth), is_riser);
    let path = segment(frame, end, select(min(pole_distance(harmonic, depth), 1.0), 1.0, is_riser));
    let factor = select(side * ONE / (2.0 * PI), apoapsis_factor, is_riser);
    whole = plus(whole, along(path, factor, select(0.0, PI * abs(harmonic.k.y), is_riser)));
    if (!is_riser) {
      across = whole;
    }
  }
  return array(across, whole);
}

fn tail_integral(harmonic: Harmonic, depth: f32, factor: vec2f) -> Estimate {
  let reach = 1.0 / (length(harmonic.k) * (1.0 + harmonic.e * cosh(depth)) + 2.0);
  let heading = reach * cos_sin(-atan2_precise(harmonic.k.y, harmonic.k.x));
  return along(Path(RAY, frame_at(harmonic, -1.0, depth, 0.0), heading, 0.0), factor, PI * abs(harmonic.k.y));
}

fn harmonic_of(power: f32, m: f32, k: vec2f, e: f32, gap: f32) -> Harmonic {
  let mirror = select(1.0, -1.0, k.x < 0.0);
  return Harmonic(power, mirror * m, mirror * k, e, gap, log1p((gap + sqrt(gap * (1.0 + e))) / max(e, 1e-30)));
}

// `fraction` is Re k less the nearest integer.
fn hansen(power: f32, m: f32, k: vec2f, fraction: f32, e: f32, gap: f32, needs_full: bool) -> Hansen {
  if (e == 0.0) {
    return circular(m, k, fraction);
  }
  let harmonic = harmonic_of(power, m, k, e, gap);
  let own_fraction = select(fraction, -fraction, k.x < 0.0);
  let is_integer = fraction == 0.0 && k.y == 0.0;
  let is_large = harmonic.k.x >= HANSEN_SMALL_K || (!needs_full && abs(k.y) > 1.0);
  let near_integer = length(vec2f(fraction, k.y)) < HANSEN_NEAR_INTEGER && round(harmonic.k.x) <= max(harmonic.m, 0.0);
  let arms_cancel = !is_large && (near_integer || is_integer);
  let apoapsis_factor = sign_of_power(m) * times_i(scaled_sine(harmonic.k, own_fraction));

  var result = Hansen(ZERO, ZERO);
  var depth = 0.0;
  if (!is_large) {
    depth = quietest_depth(harmonic);
    let parts = orbit_integrals(harmonic, depth, apoapsis_factor);
    result = Hansen(parts[1], parts[0]);
    // The integrand's exponent reaches π Im k, and its rounding with it.
    result.full.sound = result.full.sound && abs(k.y) < 8.0;
  }
  if (!arms_cancel) {
    result.flyby = flyby_integral(harmonic);
  }
  var tail = ZERO;
  if (!is_integer && (arms_cancel || (is_large && needs_full))) {
    tail = tail_integral(harmonic, depth, select(apoapsis_factor, -apoapsis_factor, arms_cancel));
  }
  if (is_large) {
    result.full = plus(result.flyby, tail);
  } else {
    result.flyby = plus(result.flyby, tail);
  }
  return result;
}

fn error_scale(estimate: Estimate) -> f32 {
  let size = max(estimate.size, 1e-30);
  return estimate.size * max(length(estimate.value / size), HANSEN_SCALE_SHARE);
}
