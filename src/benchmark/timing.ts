import type { Engine } from '../engine/engine.js';
import { LIMITS } from '../plan/limits.js';
import type { Plan } from '../plan/plan.js';

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** Points a second: the median of three spells of `seconds`, after one in which the chunks find their size. */
export async function measureRate(engine: Engine, plan: Plan, seconds: number): Promise<number> {
  const rates: number[] = [];
  let [began, points, end] = [performance.now(), 0, 0];
  for await (const [chunk] of engine.chunks({ ...plan, samples: LIMITS.points }, 0, LIMITS.points)) {
    points += chunk.count;
    end = performance.now();
    if (end - began < 1000 * seconds) continue;
    rates.push((1000 * points) / (end - began));
    if (rates.length === 4) break;
    [began, points] = [end, 0];
  }
  return median(rates.slice(1));
}
