// uses models/averaging-flag models/kepler-stops models/orbit-columns physics/peters physics/pn35

fn evaluate_forward(inputs: Inputs) -> Outputs {
  let mass = inputs.m1 + inputs.m2;
  let orbit = load_orbit(inputs, inputs.m1, inputs.m2);
  let unit = time_unit(orbit, mass);
  let stops = load_kepler_stops(inputs, unit);
  let arrival = pn35_solve(orbit, stops, WANT_A_FINAL || WANT_E_FINAL);
  var outputs = outputs_of(arrival, unit, mass);
  if (WANT_Q_PN) {
    let newtonian = peters_solve(orbit, Stops(stops.rp, stops.a, stops.peak, NEVER), merger_time(orbit));
    outputs.q_pn = wide(arrival.t / min(newtonian.t, stops.t));
    outputs.status = select(outputs.status, newtonian.status, outputs.status == STATUS_OK);
  }
  return with_averaging_flag(outputs, averaging_margin(orbit));
}
