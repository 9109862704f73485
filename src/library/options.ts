import { unknownName } from '../base/errors.js';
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

const COMPUTE_KEYS = [
  'backend',
  'adapter',
  'tolerance',
  'threads',
  'chunkSize',
  'log',
  'warn',
  'signal',
  'session',
  'onProgress',
];

/** A misspelt `where` would leave every point uncut. `own` are the function's further options. */
export function warnOfUnknown(options: ComputeOptions, own: readonly string[]): void {
  const known = [...COMPUTE_KEYS, ...own];
  const { warn, log } = withWarnings(options);
  for (const key of Object.keys(options))
    if (!known.includes(key)) (warn ?? log)?.(`${unknownName('option', key, known)}. It is ignored`);
}
