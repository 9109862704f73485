// uses models/averaging-flag models/decay-columns physics/exact-fit physics/inspiral physics/peters

fn evaluate(inputs: Inputs) -> Outputs {
  let mass = inputs.m1 + inputs.m2;
  let shift = inputs.coordinates * HARMONIC_SHIFT;
  let given = Orbit(symmetric_mass_ratio(inputs.m1, inputs.m2), given_periapsis(inputs), inputs.e, inputs.one_minus_e);
  let orbit = shift_radii(given, shift);
  let unit = time_unit(orbit, mass);
  var stops = load_stops(inputs, unit);
  stops.rp += select(0.0, shift, stops.rp > 0.0);
  var arrival = inspiral_solve(orbit, stops, WANT_A_FINAL || WANT_E_FINAL);
  arrival.e *= arrival.a / (arrival.a - shift);
  arrival.a -= shift;

  var outputs = outputs_of(arrival, unit, mass);
  if (WANT_Q_EXACT) {
    let harmonic = shift_radii(orbit, -HARMONIC_SHIFT);
    outputs.q_exact = wide(arrival.t * fourth_power(orbit.rp / harmonic.rp) / merger_time(harmonic));
  }
  let excess = mass_ratio_excess(inputs.m1, inputs.m2);
  outputs.large_mass_ratio = wide(f32(excess > 1e-6));
  let is_on_edge = WANT_LARGE_MASS_RATIO && abs(excess) < 2e-6 && outputs.status == STATUS_OK;
  outputs.status = select(outputs.status, NEEDS_F64, is_on_edge);
  return with_averaging_flag(outputs, first_orbits(orbit));
}
