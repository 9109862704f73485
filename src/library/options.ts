import type { EngineOptions } from '../engine/choose-backend.js';

export interface ComputeOptions extends EngineOptions {
  /** Called after each chunk, with counts of points. */
  onProgress?(done: number, total: number): void;
}

/** Without a `log` of the caller's, a fallback or a fault still must not pass in silence. */
export function withWarnings<Options extends EngineOptions>(options: Options): Options {
  return {
    warn: options.log ?? ((message: string) => process.emitWarning(message, 'GwsweepWarning')),
    ...options,
  };
}
