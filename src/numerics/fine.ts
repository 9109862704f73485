/** A fine number of shaders/numerics/fine.wgsl: the nearest f32, and the share of that by which the value exceeds it. */
export function fineOf(value: number): [number, number] {
  const nearest = Math.fround(value);
  return [nearest, (value - nearest) / nearest || 0];
}
