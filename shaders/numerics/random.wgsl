// uses numerics/elementary

// Threefry-4x32-20, bit for bit as src/numerics/random.ts has it.

fn rotate(word: u32, bits: u32) -> u32 {
  return (word << bits) | (word >> (32u - bits));
}

fn two_rounds(x: vec4u, bits: vec4u) -> vec4u {
  var a = x.x + x.y;
  var b = rotate(x.y, bits.x) ^ a;
  var c = x.z + x.w;
  var d = rotate(x.w, bits.y) ^ c;
  a += d;
  d = rotate(d, bits.z) ^ a;
  c += b;
  b = rotate(b, bits.w) ^ c;
  return vec4u(a, b, c, d);
}

fn odd_group(x: vec4u) -> vec4u {
  return two_rounds(two_rounds(x, THREEFRY_ROTATIONS[0]), THREEFRY_ROTATIONS[1]);
}

fn even_group(x: vec4u) -> vec4u {
  return two_rounds(two_rounds(x, THREEFRY_ROTATIONS[2]), THREEFRY_ROTATIONS[3]);
}

// `index` and `seed` are (low word, high word).
fn random_words(seed: vec2u, index: vec2u, stream: u32, block: u32) -> vec4u {
  let parity = THREEFRY_PARITY ^ seed.x ^ seed.y;
  var x = vec4u(index, stream, block) + vec4u(seed, 0u, 0u);
  x = odd_group(x) + vec4u(seed.y, 0u, 0u, parity + 1u);
  x = even_group(x) + vec4u(0u, 0u, parity, seed.x + 2u);
  x = odd_group(x) + vec4u(0u, parity, seed.x, seed.y + 3u);
  x = even_group(x) + vec4u(parity, seed.x, seed.y, 4u);
  return odd_group(x) + vec4u(seed, 0u, 5u);
}

// (u, 1 − u) for u strictly inside (0, 1), each with full relative precision.
fn unit_interval(word: u32) -> vec2f {
  return (vec2f(f32(word), f32(~word)) + 0.5) / 4294967296.0;
}

// Box–Muller.
fn normal_pair(words: vec2u) -> vec2f {
  let u = unit_interval(words.x);
  let radius = sqrt(-2.0 * select(log_precise(u.x), log1p(-u.y), u.y < 0.5));
  return radius * cos_sin(2.0 * PI * unit_interval(words.y).x);
}
