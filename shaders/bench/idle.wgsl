// uses numerics/wide

// A kernel that does nothing, so that what is left is the engine's own cost.
fn evaluate(inputs: Inputs) -> Outputs {
  return Outputs(STATUS_OK, wide(inputs.x));
}
