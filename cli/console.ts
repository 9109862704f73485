// Results go to stdout; progress and messages go to stderr.

import { createRequire } from 'node:module';
import type { SingleBar } from 'cli-progress';
import { formatNumber } from '../src/units/numbers.js';

/** Work that ends sooner than this shows no bar. */
const QUIET_MS = 700;

let bar: SingleBar | undefined;

export function print(...blocks: readonly string[]): void {
  endProgress();
  process.stdout.write(`${blocks.join('\n\n')}\n`);
}

export function log(message: string): void {
  endProgress();
  process.stderr.write(`${message}\n`);
}

export function endProgress(): void {
  bar?.stop();
  bar = undefined;
}

function duration(seconds: number): string {
  if (seconds < 100) return `${Math.ceil(seconds)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${formatNumber(seconds / 3600, 3)} h`;
}

/** A bar with the rate and the time left. In a log file it is a line every few seconds. */
export function progress(noun: string): (done: number, total: number) => void {
  let first: { at: number; done: number } | undefined;
  return (done, total) => {
    first ??= { at: performance.now(), done };
    const elapsed = performance.now() - first.at;
    if (elapsed < QUIET_MS || done === first.done || (done >= total && bar === undefined)) return;
    const rate = (1000 * (done - first.done)) / elapsed;
    const left = Math.max(0, total - done) / rate;
    const payload = { rate: `${formatNumber(rate, 3)} ${noun}/s`, left: duration(left) };
    if (bar === undefined) {
      const { SingleBar: Bar, Presets } = createRequire(import.meta.url)(
        'cli-progress',
      ) as typeof import('cli-progress');
      const schedule = Math.max(5000, 10 * left);
      bar = new Bar(
        {
          format: '{bar} {percentage} %  {rate}  {left} left',
          barsize: 32,
          noTTYOutput: true,
          notTTYSchedule: schedule,
          linewrap: true,
        },
        Presets.shades_classic,
      );
      bar.start(total, done, payload);
    }
    bar.setTotal(Math.max(total, done));
    bar.update(done, payload);
  };
}
