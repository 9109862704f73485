// Step control. The steps themselves are unrolled from src/numerics/tableau.ts, as NAME_step.

// Hairer's blend of the two embedded estimates, each relative to its scale.
fn blend_errors(fine: f32, coarse: f32) -> f32 {
  return fine * fine * inverseSqrt(fine * fine + 0.01 * coarse * coarse + 1e-36);
}

// The blend vanishes wherever `fine` passes through zero; the floor does not.
fn guarded_error(fine: f32, coarse: f32, guard: f32) -> f32 {
  return max(blend_errors(fine, coarse), guard * coarse * coarse);
}

fn step_factor(error_ratio: f32) -> f32 {
  let factor = STEP_CONTROL_SAFETY * inverseSqrt(sqrt(sqrt(max(error_ratio, 1e-20))));
  return clamp(factor, STEP_CONTROL_LEAST_FACTOR, STEP_CONTROL_MOST_FACTOR);
}
