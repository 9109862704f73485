import { Status } from '../physics/status.js';
import type { BlockKernel } from './model.js';

/** A computation in turns. `begin` and `judge` give a status once the lane's point has ended. */
export interface Turns<Lane> {
  begin(lane: Lane, point: number): Status | undefined;
  advance(busy: readonly Lane[]): void;
  judge(lane: Lane): Status | undefined;
  /** Stores the outputs, and gives the final status. */
  finish(lane: Lane, point: number, status: Status): Status;
}

/** Computes several points in step. A lane that ends one begins the next at once, and no point's result depends on its neighbours. */
export function inLanes<Lane>(lanes: readonly Lane[], turns: Turns<Lane>): BlockKernel {
  return {
    run(count, statuses) {
      const busy = [...lanes];
      const points = lanes.map(() => -1);
      let waiting = 0;
      while (busy.length > 0) {
        for (let place = busy.length - 1; place >= 0; place--) {
          const lane = busy[place];
          let status = points[place] < 0 ? Status.ok : turns.judge(lane);
          while (status !== undefined) {
            if (points[place] >= 0) statuses[points[place]] = turns.finish(lane, points[place], status);
            while (waiting < count && statuses[waiting] !== Status.ok) waiting++;
            if (waiting === count) {
              busy.splice(place, 1);
              points.splice(place, 1);
              break;
            }
            points[place] = waiting++;
            status = turns.begin(lane, points[place]);
          }
        }
        turns.advance(busy);
      }
    },
  };
}
