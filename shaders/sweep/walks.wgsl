// uses sweep/sampling sweep/reduce

// The driver of a model whose points are walks of any length. A lane that ends one walk starts its next
// at once, so it does not wait for its neighbours. After BURSTS_PER_DISPATCH bursts it stores its state,
// and the host dispatches again until every lane is done: no loop is ever long enough to be cut.

const STARTING = 0u;
const BETWEEN_WALKS = 1u;
const WALKING = 2u;
const DONE = 3u;

struct Lane { phase: u32, place: u32, walk: Walk, gathered: Gathered }

@group(0) @binding(7) var<storage, read_write> lanes: array<Lane>;

fn advance_lane(index: u32, run: Run) {
  var lane = lanes[index];
  if (lane.phase == DONE) {
    return;
  }
  // wgpu's compiler fails on a pointer to a member.
  var walk = lane.walk;
  gathered = lane.gathered;
  if (lane.phase == STARTING) {
    begin_run();
  }
  for (var burst = 0u; burst < BURSTS_PER_DISPATCH && lane.place < run.count; burst++) {
    let point = point_at(run.first + lane.place);
    let number = walk_number(run.first + lane.place);
    if (lane.phase != WALKING) {
      walk = walk_begin(point.inputs, chunk.seed, number);
    }
    var ended = point.status != STATUS_OK;
    for (var turn = 0u; turn < BURST_LENGTH && !ended; turn++) {
      ended = walk_advance(&walk, chunk.seed, number);
    }
    lane.phase = select(WALKING, BETWEEN_WALKS, ended);
    if (ended) {
      record(run, lane.place, point, walk_finish(point.inputs, walk));
      lane.place++;
    }
  }
  if (lane.place == run.count) {
    end_run(index, run);
    lane.phase = DONE;
  } else {
    atomicStore(&counters[HEADER_UNFINISHED], 1u);
  }
  lane.walk = walk;
  lane.gathered = gathered;
  lanes[index] = lane;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn sweep(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) local: u32) {
  let run = run_of(id.x);
  if (run.count > 0u) {
    advance_lane(id.x, run);
  }
  publish_shared_counters(local);
  report_cut_loops();
}
