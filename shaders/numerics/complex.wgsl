// uses numerics/elementary

// A complex number is a vec2f.

const ONE = vec2f(1.0, 0.0);

fn times(a: vec2f, b: vec2f) -> vec2f {
  return vec2f(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x);
}

fn times_i(a: vec2f) -> vec2f {
  return vec2f(-a.y, a.x);
}

fn complex_inverse(a: vec2f) -> vec2f {
  return vec2f(a.x, -a.y) / dot(a, a);
}

fn complex_exp(a: vec2f) -> vec2f {
  return exp_precise(a.x) * cos_sin(a.y);
}

fn complex_expm1(a: vec2f) -> vec2f {
  let half = cos_sin(a.y / 2.0);
  let turn = vec2f(-2.0 * half.y * half.y, 2.0 * half.x * half.y);
  return turn + expm1(a.x) * (ONE + turn);
}

fn complex_log1p(a: vec2f) -> vec2f {
  return vec2f(0.5 * log1p(a.x * (2.0 + a.x) + a.y * a.y), atan2_precise(a.y, 1.0 + a.x));
}

// a^n for |n| < 16.
fn complex_power(a: vec2f, n: i32) -> vec2f {
  let bits = abs(n);
  let a1 = select(a, complex_inverse(a), n < 0);
  let a2 = times(a1, a1);
  let a4 = times(a2, a2);
  var power = select(ONE, a1, (bits & 1) != 0);
  power = select(power, times(power, a2), (bits & 2) != 0);
  power = select(power, times(power, a4), (bits & 4) != 0);
  return select(power, times(power, times(a4, a4)), (bits & 8) != 0);
}

// x − sin x by its series, for |x| < 1.
fn minus_sine(x: vec2f) -> vec2f {
  let square = times(x, x);
  var sum = ONE - square / 110.0;
  sum = ONE - times(square, sum) / 72.0;
  sum = ONE - times(square, sum) / 42.0;
  sum = ONE - times(square, sum) / 20.0;
  return times(times(square, x), sum) / 6.0;
}
