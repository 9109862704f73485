import { Status } from '../../physics/status.js';
import type { Chunk, Plan } from '../../plan/plan.js';
import { chunkTally, countsPerGroup, type Tally } from '../../plan/tally.js';
import { type Backend, type ChunkResult, DEFAULT_TOLERANCE, Fault } from '../backend.js';
import { Evaluator } from '../cpu/evaluator.js';
import type { Adapter } from './adapters.js';
import { decodeDeferrals, decodeRows, decodeTally, encodeDispatch, layoutOf } from './chunk-codec.js';
import { DeviceClient } from './device-client.js';
import { buildProgram, type Program } from './program.js';
import { HEADER } from './protocol.js';

interface Compiled {
  readonly id: number;
  readonly program: Program;
  /** For the points that the shader defers. */
  readonly mirror: Evaluator;
  readonly ready: Promise<void>;
}

/** Plans that differ only in their tables share a shader. Older shaders than this many are released. */
const KEPT_PROGRAMS = 8;

/** Samples, computes and reduces on one WebGPU adapter. */
export class GpuBackend implements Backend {
  readonly kind = 'gpu' as const;
  readonly adapter: string;
  readonly tolerance: number;
  readonly depth = 3;
  /** Keeps a dispatch within 65,535 workgroups, and a u32 counter from overflowing. */
  readonly largestChunk: number;
  readonly client: DeviceClient;
  /** To and from the device, for the benchmarks. */
  bytesMoved = 0;
  /** How many lanes it takes to fill the adapter. */
  private readonly lanes: number;
  private readonly opened: Promise<void>;
  private readonly compiled: WeakMap<Plan, Compiled> = new WeakMap();
  private readonly shaders: Map<string, Pick<Compiled, 'id' | 'ready'>> = new Map();
  private nextId = 0;

  constructor(adapter: Adapter, tolerance: number) {
    this.adapter = adapter.name;
    this.tolerance = tolerance;
    this.lanes = adapter.software ? 1024 : 2 ** 17;
    this.largestChunk = adapter.software ? 2 ** 22 : 2 ** 24;
    this.client = new DeviceClient(adapter.environment);
    this.opened = this.client.call('open', adapter.flags);
    // The first plan reports a failure; a back end that is closed unused has none to report.
    this.opened.catch(() => {});
  }

  async prepare(plan: Plan): Promise<void> {
    await this.compile(plan).ready;
  }

  async run(plan: Plan, chunk: Chunk): Promise<ChunkResult> {
    const { id, program, mirror, ready } = this.compile(plan);
    await ready;
    const layout = layoutOf(program, chunk, this.lanes, program.longestRun);
    const dispatch = encodeDispatch(id, program, chunk, layout);
    const result = await this.client.call('run', dispatch);
    const received = performance.now();
    for (const part of [
      dispatch.uniforms,
      dispatch.columns,
      result.counters,
      result.moments,
      result.rows,
      result.deferrals,
    ]) {
      this.bytesMoved += part.byteLength;
    }
    if (new Uint32Array(result.counters)[HEADER.cut] !== 0) throw new Fault('the driver cut a loop short');

    const tally = chunkTally(plan, chunk);
    decodeTally(program, layout, result, tally);
    const rows = decodeRows(program, chunk, result);
    const deferred = decodeDeferrals(chunk, layout, result);
    mirror.runPoints(chunk, deferred, tally, rows);
    tally.recomputed = deferred.length;
    checkCount(plan, tally, chunk);
    return { tally, rows, seconds: result.seconds + (performance.now() - received) / 1000 };
  }

  close(): Promise<void> {
    return this.client.close();
  }

  private compile(plan: Plan): Compiled {
    const known = this.compiled.get(plan);
    if (known !== undefined && [...this.shaders.values()].some(({ id }) => id === known.id)) return known;
    const program = buildProgram(plan, this.tolerance);
    const key = program.lists.length === 0 ? program.source : `${this.nextId}`;
    const shader = this.shaders.get(key) ?? this.upload(key, program);
    const compiled = { ...shader, program, mirror: new Evaluator(plan, DEFAULT_TOLERANCE.cpu) };
    this.compiled.set(plan, compiled);
    return compiled;
  }

  private upload(key: string, { source, lists }: Program): Pick<Compiled, 'id' | 'ready'> {
    const id = this.nextId++;
    const [oldest] = this.shaders.size < KEPT_PROGRAMS ? [] : this.shaders;
    if (oldest !== undefined) this.shaders.delete(oldest[0]);
    const ready = this.opened.then(async () => {
      if (oldest !== undefined) await this.client.call('release', oldest[1].id);
      await this.client.call('compile', id, source, lists);
    });
    this.shaders.set(key, { id, ready });
    return { id, ready };
  }
}

/** A driver that abandons a dispatch leaves points out, and need not say so. */
function checkCount(plan: Plan, tally: Tally, chunk: Chunk): void {
  const stride = countsPerGroup(plan);
  const codes = Object.values(Status);
  let counted = 0;
  for (let group = 0; group < tally.groups; group++)
    for (const code of codes) counted += tally.counts[group * stride + code];
  if (counted !== chunk.count) throw new Fault(`the device accounted for ${counted} of ${chunk.count} points`);
}
