import type { Plan } from '../plan/plan.js';
import { cpuMaker, cpuSeconds } from './choose-backend.js';
import { crosscheck, disagreements } from './crosscheck.js';
import { describeBackend, Engine } from './engine.js';

/** A run is long if it would take one CPU thread this many seconds. */
const LONG_RUN_SECONDS = 10;
const SAMPLE = 1024;
/** This looks for a broken driver; `gwsweep crosscheck` holds an adapter to the stated accuracy. */
const LENIENCY = 10;

/** Before a long run, gives up an adapter that disagrees with the f64 mirror on a small sample. */
export async function preflight(engine: Engine, plan: Plan, points: number): Promise<void> {
  if (engine.backend.kind !== 'gpu' || cpuSeconds({ model: plan.model, points }) < LONG_RUN_SECONDS) return;
  const job = { model: plan.model, points: 0 };
  const mirror = new Engine({}, job, cpuMaker({}, job));
  const check = await crosscheck(plan, mirror, engine, SAMPLE, LENIENCY);
  // A sound adapter also moves points that lie within f32's error of an edge, and fine bins make those many.
  const blurred = check.histograms.filter(({ agrees, moved, nearEdges }) => !agrees && moved <= nearEdges);
  const faults = disagreements({ ...check, histograms: check.histograms.filter((own) => !blurred.includes(own)) });
  if (faults.length > 0) {
    engine.abandonAdapter(
      `${describeBackend(engine.backend)}, disagrees with the CPU mirror: ${faults.join('; ')}`,
    );
    return;
  }
  for (const { of, moved } of blurred)
    engine.record(
      `f32 put ${moved} of ${check.points} trial points in another bin of ${of} than f64 does. Use wider bins, or --backend cpu`,
    );
}
