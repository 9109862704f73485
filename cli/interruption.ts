import { constants } from 'node:os';

export class Interruption extends Error {
  readonly exitCode: number;

  constructor(signal: 'SIGINT' | 'SIGTERM', advice: string) {
    super(`stopped by ${signal}. ${advice}`);
    this.exitCode = 128 + constants.signals[signal];
  }
}

/** Aborts on Ctrl-C or SIGTERM, so that a run can save itself. A second Ctrl-C ends the process at once. */
export function interruptSignal(advice: string): AbortSignal {
  const controller = new AbortController();
  let firstAt = 0;
  for (const signal of ['SIGINT', 'SIGTERM'] as const) {
    process.on(signal, () => {
      const interruption = new Interruption(signal, advice);
      // npm and npx pass one Ctrl-C on twice.
      if (controller.signal.aborted && signal === 'SIGINT' && performance.now() - firstAt > 300)
        process.exit(interruption.exitCode);
      if (!controller.signal.aborted) firstAt = performance.now();
      controller.abort(interruption);
    });
  }
  // Past a file size limit, let the write fail and be reported like a full disk.
  if (process.platform !== 'win32') process.on('SIGXFSZ', () => {});
  return controller.signal;
}
