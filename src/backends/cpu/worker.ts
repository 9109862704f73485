// The entry point of a worker thread.

import { parentPort } from 'node:worker_threads';
import { InputError, messageOf } from '../../base/errors.js';
import { loadFormula } from '../../models/formula.js';
import { loadModel } from '../../models/index.js';
import type { FormulaReference } from '../../models/model.js';
import type { Chunk, Plan } from '../../plan/plan.js';
import type { ChunkResult } from '../backend.js';
import { Evaluator } from './evaluator.js';

export interface Setup {
  readonly plan: Omit<Plan, 'model' | 'table'>;
  readonly model: string | FormulaReference;
  readonly tolerance: number;
  readonly compiled: boolean;
}

/** `setup` comes with a plan's first chunk, and holds until the next one. */
export interface Task {
  readonly setup: Setup | undefined;
  readonly chunk: Chunk;
}

export type Reply = { readonly result: ChunkResult } | { readonly error: string; readonly isInputError: boolean };

async function setUp({ plan, model, tolerance, compiled }: Setup): Promise<Evaluator> {
  const evaluator = new Evaluator(
    { ...plan, model: typeof model === 'string' ? await loadModel(model) : await loadFormula(model) },
    tolerance,
  );
  if (compiled) await evaluator.compile();
  return evaluator;
}

let evaluator: Promise<Evaluator>;

parentPort?.on('message', async ({ setup, chunk }: Task) => {
  try {
    if (setup !== undefined) evaluator = setUp(setup);
    const result = (await evaluator).run(chunk);
    const buffers = Object.values(result.rows.columns).map((values) => values.buffer as ArrayBuffer);
    parentPort?.postMessage({ result } satisfies Reply, buffers);
  } catch (error) {
    parentPort?.postMessage({
      error: messageOf(error),
      isInputError: error instanceof InputError,
    } satisfies Reply);
  }
});
