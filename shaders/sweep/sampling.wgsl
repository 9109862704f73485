// uses numerics/random

// Twins of src/plan/distributions.ts. Each takes (u, 1 − u) and gives (x, 1 − x). An anchor is an end or
// the centre of the distribution in the same form; starting from the nearer one keeps both parts precise.

fn shifted(anchor: vec2f, shift: f32) -> vec2f {
  return anchor + vec2f(shift, -shift);
}

// A factor that f32 cannot hold gives a value that fails `is_moderate`.
fn scaled(anchor: vec2f, log_factor: f32) -> vec2f {
  let value = select(1e35, anchor.x * exp_precise(log_factor), abs(log_factor) < 80.0);
  return vec2f(value, anchor.y - anchor.x * expm1(log_factor));
}

fn sample_uniform(u: vec2f, low: vec2f, high: vec2f, width: f32) -> vec2f {
  let upper = u.x > 0.5;
  return shifted(select(low, high, upper), select(u.x, -u.y, upper) * width);
}

fn sample_log_uniform(u: vec2f, low: vec2f, high: vec2f, log_width: f32) -> vec2f {
  let upper = u.x > 0.5;
  return scaled(select(low, high, upper), select(u.x, -u.y, upper) * log_width);
}

// x^power is uniform. `anchor` is the end where it is largest, which u.x = 1 gives. At the other end it
// is `ends.x` times that, and ends.y = 1 − ends.x.
fn sample_power_law(u: vec2f, anchor: vec2f, power: f32, ends: vec2f) -> vec2f {
  let drop = u.y * ends.y;
  return scaled(anchor, select(log_precise(ends.x + u.x * ends.y), log1p(-drop), drop < 0.5) / power);
}

// A piece of a tabulated distribution in `lists`: the halves of its first word, its two ends, the density at
// those over the mean, and its width.
const TABLE_PIECE = 5u;

// One step of the binary search for the last piece that starts at or before `word`.
fn later_piece(table: u32, piece: u32, stride: u32, last: u32, word: u32) -> u32 {
  let later = min(piece + stride, last);
  let halves = vec2u(lists[table + TABLE_PIECE * later]);
  return select(piece, later, word >= ((halves.x << 16u) | halves.y));
}

fn sample_piece(table: u32, piece: u32, u: vec2f) -> vec2f {
  let at = table + TABLE_PIECE * piece;
  let end = u32(u.x > 0.5);
  let tilt = lists[at + 3u][end];
  let share = 2.0 * u[end] / (tilt + sqrt(tilt * tilt + 4.0 * (1.0 - tilt) * u[end]));
  return shifted(lists[at + 1u + end], select(share, -share, end == 1u) * lists[at + 4u].x);
}

fn axis_share(place: u32, length: u32) -> vec2f {
  return vec2f(f32(place), f32(length - 1u - place)) / f32(length - 1u);
}

// The host marks a value that is invalid, or beyond f32, with one that fails this test.
fn is_moderate(x: f32) -> bool {
  return abs(x) < 1e30 && (abs(x) > 1e-30 || x == 0.0);
}

fn with_fraction(x: f32) -> vec2f {
  return vec2f(x, x - round(x));
}
