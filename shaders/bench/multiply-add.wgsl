// uses numerics/wide

// Twelve independent chains, enough to hide the latency of each operation.
fn evaluate(inputs: Inputs) -> Outputs {
  let x = vec4f(inputs.x);
  var a = x * vec4f(0.1, 0.2, 0.3, 0.4);
  var b = a + 0.01;
  var c = a + 0.02;
  for (var turn = 0; turn < i32(PEAK_TURNS); turn++) {
    a = fma(fma(fma(fma(fma(fma(fma(fma(a, x, x), x, x), x, x), x, x), x, x), x, x), x, x), x, x);
    b = fma(fma(fma(fma(fma(fma(fma(fma(b, x, x), x, x), x, x), x, x), x, x), x, x), x, x), x, x);
    c = fma(fma(fma(fma(fma(fma(fma(fma(c, x, x), x, x), x, x), x, x), x, x), x, x), x, x), x, x);
  }
  return Outputs(STATUS_OK, wide(dot(a + b + c, vec4f(1.0))));
}
