// A root between two places, by the Illinois rule. Each end is (place, value); side is 0 until the first narrowing.
struct Bracket { low: vec2f, high: vec2f, side: f32 }

fn narrowed(bracket: Bracket, place: f32, value: f32) -> Bracket {
  let kept = vec2f(1.0, select(1.0, 0.5, bracket.side * value > 0.0));
  if (value < 0.0) {
    return Bracket(vec2f(place, value), bracket.high * kept, -1.0);
  }
  return Bracket(bracket.low * kept, vec2f(place, value), 1.0);
}

fn next_guess(bracket: Bracket) -> f32 {
  return bracket.low.x + (bracket.high.x - bracket.low.x) * bracket.low.y / (bracket.low.y - bracket.high.y);
}

// `value` is the last one found, of a function whose size is about 1.
fn has_closed(bracket: Bracket, value: f32) -> bool {
  return abs(value) < 4e-7 || bracket.high.x - bracket.low.x < 3e-7 * bracket.high.x;
}

fn largest(values: vec3f) -> f32 {
  return max(max(values.x, values.y), values.z);
}
