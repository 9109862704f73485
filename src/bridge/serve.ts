// The library over a pair of streams, in the frames of src/base/frames.ts. The Python package is the other end.

import type { Readable, Writable } from 'node:stream';
import { InputError, messageOf, RunError } from '../base/errors.js';
import { readFrames, writeFrame } from '../base/frames.js';
import { VERSION } from '../base/package.js';
import { openSession } from '../engine/session.js';
import type { ComputeOptions } from '../library/options.js';
import { hasImportedFormula } from '../models/formula.js';
import type { Spec } from '../spec/spec.js';
import { type Caller, evaluateFor } from './evaluation.js';
import type { EvaluateRequest } from './inputs.js';
import { asSpec } from './values.js';

/** python/gwsweep/_engine.py has the same number. */
const PROTOCOL = 1;
const PROGRESS_MS = 100;

type Parameters = Spec['parameters'];

/** Only `evaluate` is loaded at once, which keeps the first call quick. */
const CALLS: Readonly<
  Record<string, (subject: never, options: ComputeOptions, caller: Caller) => Promise<object>>
> = {
  evaluate: (request: EvaluateRequest, options, caller) => evaluateFor(caller, request, options),
  sweep: async (spec: Spec | string, options) =>
    (await import('../library/sweep.js')).sweep(asSpec(spec), options),
  emri: async (parameters: Parameters, options) =>
    (await import('../library/emri.js')).emri(asSpec(parameters), options),
  track: async ({ model, parameters }: { model: string; parameters: Parameters }, options) =>
    (await import('../library/track.js')).track(model, asSpec(parameters), options),
};

interface Request {
  readonly call: string;
  readonly subject: never;
  readonly options: object;
  /** The caller's working folder. */
  readonly folder: string;
}

/** Advice names the options of the command line. */
function inPythonTerms(message: string): string {
  return message
    .replace(
      /--(unit|column) (?:'([^'=]+)=([^']*)'|(\w+)=([^\s,]+))/g,
      (_, option, a, b, c, d) => `${option}s={"${a ?? c}": "${b ?? d}"}`,
    )
    .replace(/--backend (cpu|gpu)/g, 'backend="$1"');
}

function failure(error: unknown, reword: (message: string) => string): object {
  const isOurs = error instanceof InputError || error instanceof RunError;
  return {
    error: isOurs ? reword(error.message) : ((error as Error).stack ?? messageOf(error)),
    isInputError: error instanceof InputError,
  };
}

/** Answers one request at a time. When the requests end, the call in hand is stopped, and saves what it has done. */
export async function serve(requests: Readable, replies: Writable): Promise<void> {
  const session = openSession();
  const hangUp = new AbortController();
  const { signal } = hangUp;
  const send = (message: object): void => {
    if (!signal.aborted) writeFrame(replies, message);
  };
  let hear: (answer: never) => void = () => {};
  const ask = <Answer>(question: object): Promise<Answer> => {
    send(question);
    return new Promise((resolve, reject) => {
      hear = (answer) => (signal.aborted ? reject(signal.reason) : resolve(answer));
      if (signal.aborted) reject(signal.reason);
    });
  };
  const perform = async (
    { call, subject, options, folder }: Request,
    warn: (message: string) => void,
  ): Promise<object> => {
    let reportedAt = Number.NEGATIVE_INFINITY;
    const onProgress = (done: number, total: number): void => {
      if (done < total && performance.now() - reportedAt < PROGRESS_MS) return;
      reportedAt = performance.now();
      send({ progress: [done, total] });
    };
    const log = (message: string): void => send({ log: message });
    process.chdir(folder);
    const result = await CALLS[call](
      subject,
      { ...asSpec(options), session, signal, log, warn, onProgress },
      { tell: send, ask },
    );
    for (const warning of (result as { warnings?: string[] }).warnings ?? []) warn(warning);
    return { result };
  };
  const reply = async (request: Request): Promise<void> => {
    const reword = request.call === 'evaluate' ? inPythonTerms : String;
    const warn = (message: string): void => send({ warning: reword(message).replace(/^Warning: /, '') });
    const outcome = await perform(request, warn).catch((error) => failure(error, reword));
    // Node never reads a module again, so a formula that was edited needs a new process.
    send({ ...outcome, isLast: hasImportedFormula() });
  };

  let inHand = Promise.resolve();
  send({ protocol: PROTOCOL, version: VERSION });
  readFrames(requests, (message: Request | { answer: never }) => {
    if ('answer' in message) hear(message.answer);
    else inHand = reply(message);
  });
  await new Promise((resolve) => requests.on('end', resolve).on('error', resolve));
  hangUp.abort(new RunError('the caller has gone'));
  hear(undefined as never);
  await inHand;
  await session.close();
}
