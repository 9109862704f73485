import { existsSync, mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { median } from '../src/benchmark/timing.js';

const REPEATS = 5;

/** Debian's SciPy belongs to Debian's Python, which need not be the first on the PATH. */
export const PYTHON: string =
  process.env.PYTHON ?? (existsSync('/usr/bin/python3') ? '/usr/bin/python3' : 'python3');

export const scratch: string = mkdtempSync(join(tmpdir(), 'gwsweep-bench-'));

/** Takes turns among the measurements, so that a busy spell of the machine falls on all alike. */
export async function medians<Key extends string>(
  measure: () => Promise<Record<Key, number>>,
  repeats: number = REPEATS,
): Promise<Record<Key, number>> {
  const rounds: Record<Key, number>[] = [];
  for (let round = 0; round < repeats; round++) rounds.push(await measure());
  return Object.fromEntries(
    Object.keys(rounds[0]).map((key) => [key, median(rounds.map((values) => values[key as Key]))]),
  ) as Record<Key, number>;
}
