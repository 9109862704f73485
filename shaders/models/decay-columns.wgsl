// uses models/size-columns physics/decay

fn load_stops(inputs: Inputs, unit: Wide) -> Stops {
  var stops = Stops(max(inputs.stop_rp, 0.0), 0.0, NEVER);
  if (inputs.stop_fgw != ABSENT) {
    stops.a = axis_of_period(2.0 / (inputs.stop_fgw * (inputs.m1 + inputs.m2) * SUN_TG_IN_S));
  }
  if (inputs.stop_t != ABSENT) {
    let scaled = in_units_of(wide(inputs.stop_t), unit.twos) / unit.mantissa;
    stops.t = select(clamp(scaled, 1e-30, NEVER), 0.0, inputs.stop_t == 0.0);
  }
  return stops;
}

fn outputs_of(arrival: Arrival, unit: Wide, mass: f32) -> Outputs {
  var outputs: Outputs;
  outputs.status = arrival.status;
  outputs.t = wide_times(unit, arrival.t);
  outputs.a_final = wide_times(wide(arrival.a), mass * SUN_RG_IN_AU);
  outputs.e_final = wide(arrival.e);
  outputs.stopped_by = wide(arrival.stop);
  return outputs;
}
