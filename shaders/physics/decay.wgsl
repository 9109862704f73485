// uses physics/orbit

// Times are in units of r_p0⁴/ν, which keeps them inside f32.

const NEVER = 1e30;

// A length of 0 and t = NEVER do not stop a decay.
struct Stops { rp: f32, a: f32, peak: f32, t: f32 }

// The stop of the peak frequency over the orbit's own radius for it: from 0, and 1 at the stop.
fn peak_nearness(stops: Stops, rp: f32, e: f32) -> f32 {
  if (stops.peak == 0.0) {
    return 0.0;
  }
  return stops.peak / rp * exp_precise(-PEAK_POWER * log1p(e));
}

struct Arrival { status: u32, stop: f32, t: f32, a: f32, e: f32 }

fn failed_arrival(status: u32) -> Arrival {
  return Arrival(status, STOP_MERGER, 1.0, 0.0, 0.0);
}

// Only a circular orbit ends with e = 0.
fn has_underflowed(start: Orbit, final_e: f32) -> bool {
  return start.e > 0.0 && final_e < 1e-35;
}

// A decay that starts close to its stop lasts a time that f32's rounding of the two would blur.
fn starting_status(orbit: Orbit, stops: Stops) -> u32 {
  let nearness = vec3f(vec2f(stops.rp, stops.a * orbit.gap) / orbit.rp, peak_nearness(stops, orbit.rp, orbit.e));
  let clear = all(nearness < vec3f(0.97, 0.9, 0.95)) && fits_f32(orbit) && (stops.t > 1e-25 || stops.t == 0.0);
  return select(select(NEEDS_F64, STATUS_OK, clear), STATUS_INSIDE_STOP, any(nearness > vec3f(1.00001)));
}
