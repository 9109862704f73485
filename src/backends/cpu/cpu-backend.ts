import { Worker } from 'node:worker_threads';
import { InputError, messageOf, RunError } from '../../base/errors.js';
import { packagePath } from '../../base/package.js';
import type { Chunk, Plan } from '../../plan/plan.js';
import { type Backend, type ChunkResult, Fault } from '../backend.js';
import { Evaluator } from './evaluator.js';
import type { Reply, Setup, Task } from './worker.js';

interface Pending {
  resolve(result: ChunkResult): void;
  reject(error: Error): void;
}

/** One worker, which answers its tasks in order. */
class Thread {
  readonly pending: Pending[] = [];
  readonly worker: Worker;
  alive = true;
  private plan: Plan | undefined;

  constructor() {
    // The parent's flags, such as --input-type or a test runner's loaders, are not meant for this file.
    const options = { execArgv: [], resourceLimits: { maxYoungGenerationSizeMb: 8 } };
    this.worker = new Worker(packagePath('dist/src/backends/cpu/worker.js'), options);
    this.worker.on('message', (reply: Reply) => {
      const task = this.pending.shift();
      if ('result' in reply) task?.resolve(reply.result);
      else task?.reject(reply.isInputError ? new InputError(reply.error) : new RunError(reply.error));
    });
    this.worker.on('error', (error) => this.die(messageOf(error)));
    this.worker.on('exit', (code) => this.die(`exit code ${code}`));
  }

  run(plan: Plan, chunk: Chunk, setup: () => Setup): Promise<ChunkResult> {
    this.worker.postMessage({ setup: plan === this.plan ? undefined : setup(), chunk } satisfies Task);
    this.plan = plan;
    return new Promise((resolve, reject) => this.pending.push({ resolve, reject }));
  }

  private die(reason: string): void {
    this.alive = false;
    for (const task of this.pending.splice(0)) task.reject(new Fault(`a worker thread died (${reason})`));
  }
}

/** Worker threads, each started when it is first needed. With no threads, chunks run on the calling one. */
export class CpuBackend implements Backend {
  readonly kind: 'cpu' | 'gpu';
  readonly adapter: string;
  readonly tolerance: number;
  readonly depth: number;
  readonly largestChunk: number = 2 ** 22;
  private readonly size: number;
  private threads: Thread[] = [];
  private readonly evaluators: WeakMap<Plan, Evaluator> = new WeakMap();

  /** With `compiled`, the threads run a formula's gpu.js form, which stands in for a shader. */
  constructor(threads: number, tolerance: number, compiled = false) {
    this.size = threads;
    this.tolerance = tolerance;
    this.depth = Math.max(1, 3 * threads);
    this.kind = compiled ? 'gpu' : 'cpu';
    const crew = threads > 1 ? `${threads} threads` : '1 thread';
    this.adapter = compiled ? `gpu.js WebAssembly SIMD, ${crew}` : crew;
  }

  get workers(): Worker[] {
    return this.threads.map((thread) => thread.worker);
  }

  /** An empty chunk has each thread load the model. */
  async prepare(plan: Plan): Promise<void> {
    await Promise.all(Array.from({ length: this.size }, () => this.run(plan, { start: 0, count: 0 })));
  }

  async run(plan: Plan, chunk: Chunk): Promise<ChunkResult> {
    if (this.size === 0) {
      const evaluator = this.evaluators.get(plan) ?? new Evaluator(plan, this.tolerance);
      this.evaluators.set(plan, evaluator);
      return evaluator.run(chunk);
    }
    return this.leastBusy().run(plan, chunk, () => {
      const { model, table: _, ...rest } = plan;
      return {
        plan: rest,
        model: model.formula ?? model.name,
        tolerance: this.tolerance,
        compiled: this.kind === 'gpu',
      };
    });
  }

  async close(): Promise<void> {
    await Promise.all(this.threads.splice(0).map((thread) => thread.worker.terminate()));
  }

  private leastBusy(): Thread {
    this.threads = this.threads.filter((thread) => thread.alive);
    const [best] = this.threads.toSorted((a, b) => a.pending.length - b.pending.length);
    if (best !== undefined && (best.pending.length === 0 || this.threads.length === this.size)) return best;
    this.threads.push(new Thread());
    return this.threads[this.threads.length - 1];
  }
}
