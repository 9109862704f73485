// uses numerics/wide

// mean is in units of 2^twos, and spread, the sum of squared deviations, in units of 4^twos.
struct Moments { count: f32, mean: f32, spread: f32, twos: i32, least: Wide, most: Wide }

fn no_moments() -> Moments {
  return Moments(0.0, 0.0, 0.0, TWOS_OF_ZERO, Wide(1.0, 2000), Wide(-1.0, 2000));
}

fn moments_of(x: Wide) -> Moments {
  return Moments(1.0, x.mantissa, 0.0, x.twos, x, x);
}

// Chan's pairwise update.
fn merge_moments(a: Moments, b: Moments) -> Moments {
  let twos = max(a.twos, b.twos);
  let scale_a = power_of_two(a.twos - twos);
  let scale_b = power_of_two(b.twos - twos);
  let count = a.count + b.count;
  let share = b.count / max(count, 1.0);
  let delta = b.mean * scale_b - a.mean * scale_a;
  let spread = a.spread * scale_a * scale_a + b.spread * scale_b * scale_b + delta * delta * a.count * share;
  var merged = Moments(count, a.mean * scale_a + delta * share, spread, twos, a.least, a.most);
  if (wide_less(b.least, a.least)) {
    merged.least = b.least;
  }
  if (wide_less(a.most, b.most)) {
    merged.most = b.most;
  }
  return merged;
}
