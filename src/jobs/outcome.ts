// The files that a command leaves for people and scripts.

import { join } from 'node:path';
import { type Contents, writeAtomically, writeJson } from '../base/files.js';
import type { Report } from '../report/report.js';
import { writeReport } from '../report/write-report.js';
import type { Shard } from '../store/run.js';

/** Of summary.json and its like. Later releases only add to them. */
export const RESULT_FORMAT = 1;

export interface Outcome {
  readonly result: object;
  readonly report: Report;
  /** Further files: their contents, or a function that writes them. */
  readonly files?: Readonly<Record<string, Contents | ((path: string) => Promise<void> | void)>>;
}

/** Returns the names of the files, less the plots. */
export async function writeOutcome(
  folder: string,
  resultFile: string,
  { result, report, files = {} }: Outcome,
): Promise<string[]> {
  for (const [name, contents] of Object.entries(files)) {
    if (typeof contents === 'function') await contents(join(folder, name));
    else writeAtomically(join(folder, name), contents);
  }
  await writeReport(folder, report);
  // Last, so that a script which finds it can rely on the rest.
  writeJson(join(folder, resultFile), result);
  return [resultFile, ...Object.keys(files), 'report.html'];
}

/** The whole has none. */
export function shardField(shard: Shard): { shard?: Shard } {
  return shard.count === 1 ? {} : { shard };
}
