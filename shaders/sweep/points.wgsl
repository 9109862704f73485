// uses sweep/sampling sweep/reduce

// The driver of a model whose `evaluate` finishes a point in one call.

@compute @workgroup_size(WORKGROUP_SIZE)
fn sweep(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) local: u32) {
  let run = run_of(id.x);
  if (run.count > 0u) {
    begin_run();
    for (var place = 0u; place < run.count; place++) {
      let point = point_at(run.first + place);
      record(run, place, point, evaluate(point.inputs));
    }
    end_run(id.x, run);
  }
  publish_shared_counters(local);
  report_cut_loops();
}
