// Ctrl-C and SIGTERM end the process at once, as they do by default, unless there is work to save. A listener
// would have to wait for the main thread, which the reading of input and the drawing of reports can hold for long.

import { constants } from 'node:os';
import { setImmediate } from 'node:timers/promises';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;
type Signal = (typeof SIGNALS)[number];

export class Interruption extends Error {
  readonly exitCode: number;

  constructor(signal: Signal, advice: string) {
    super(`stopped by ${signal}. ${advice}`);
    this.exitCode = 128 + constants.signals[signal];
  }
}

/** Aborts `work` on Ctrl-C or SIGTERM, so that it can save itself. A second Ctrl-C ends the process at once. */
export async function interruptible(advice: string, work: (signal: AbortSignal) => Promise<void>): Promise<void> {
  const controller = new AbortController();
  let firstAt = 0;
  const listener = (signal: Signal): void => {
    const interruption = new Interruption(signal, advice);
    // npm and npx pass one Ctrl-C on twice.
    if (controller.signal.aborted && signal === 'SIGINT' && performance.now() - firstAt > 300)
      process.exit(interruption.exitCode);
    if (!controller.signal.aborted) firstAt = performance.now();
    controller.abort(interruption);
  };
  for (const signal of SIGNALS) process.on(signal, listener);
  await work(controller.signal);
  // A whole turn of the event loop delivers a signal that came during the last save.
  await setImmediate();
  await setImmediate();
  controller.signal.throwIfAborted();
  for (const signal of SIGNALS) process.off(signal, listener);
}
