import { Arrival, Stop, Stops } from '../physics/decay.js';
import { Orbit } from '../physics/orbit.js';
import { PETERS, PetersSolver } from '../physics/peters.js';
import { averagingFails, petersTime } from '../physics/timescales.js';
import { ARRIVAL_COLUMNS, petersConstants, STOPPED_BY, storeArrival } from './decay-columns.js';
import { defineModel, type Model } from './model.js';
import {
  AVERAGING_FAILS,
  KEPLER_STOP_COLUMNS,
  loadOrbit,
  loadStops,
  ORBIT_COLUMNS,
  ORBIT_GROUPS,
} from './orbit-columns.js';

export const peters: Model = defineModel({
  name: 'peters',
  summary: "Peters' equations, integrated to the merger or to the first stop",
  example: 'm1=10 m2=10 a=0.1au e=0.6 stop_fgw=10Hz',
  inputs: { ...ORBIT_COLUMNS, ...KEPLER_STOP_COLUMNS },
  oneOf: ORBIT_GROUPS,
  totalMass: ['m1', 'm2'],
  outputs: {
    ...ARRIVAL_COLUMNS,
    r: { description: 'R(e0): the time to a = 0 over t_peters, whatever the stops' },
    stopped_by: STOPPED_BY,
    averaging_fails: AVERAGING_FAILS,
  },
  statuses: ['inside_stop', 'not_converged'],
  accuracy: 2e-5,
  microseconds: 1,

  kernel({ inputs, outputs, wanted, tolerance, work }) {
    const solver = new PetersSolver(tolerance, work);
    const [orbit, stops, arrival] = [new Orbit(), new Stops(), new Arrival()];
    return (i) => {
      loadOrbit(inputs, inputs.m1, inputs.m2, i, orbit);
      loadStops(inputs, i, stops);
      const status = solver.solve(orbit, stops, arrival);
      storeArrival(arrival, inputs, i, outputs);
      outputs.averaging_fails[i] = Number(averagingFails(orbit));
      if (wanted.r)
        outputs.r[i] = (arrival.stop === Stop.merger ? arrival.t : solver.mergerTime(orbit)) / petersTime(orbit);
      return status;
    };
  },

  shader: () => ({
    file: 'models/peters',
    constants: petersConstants(),
    mostTurns: 3 * (PETERS.mostNewtonSteps + 1),
  }),
});
