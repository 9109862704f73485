// How a command without checkpoints ends: text or JSON on stdout, and with --out a folder with a report.

import { readableJson } from '../src/base/files.js';
import { type Outcome, RESULT_FORMAT, writeOutcome } from '../src/jobs/outcome.js';
import type { Report } from '../src/report/report.js';
import { claimFolder } from '../src/report/write-report.js';
import { log, print } from './console.js';

export interface Conclusion extends Omit<Outcome, 'report'> {
  readonly text: readonly string[];
  report(): Omit<Report, 'kind'>;
}

export function logFiles(folder: string | undefined, files: readonly string[]): void {
  if (folder !== undefined) log(`In ${folder}: ${files.join(', ')}`);
}

/** The folder is claimed before the work, so that a refusal wastes none. */
export async function conclude(
  kind: string,
  { out, json }: { readonly out?: string; readonly json?: boolean },
  work: () => Promise<Conclusion>,
): Promise<void> {
  if (out !== undefined) claimFolder(out, kind);
  const { result, text, report, files } = await work();
  const stamped = { format: RESULT_FORMAT, ...result };
  if (out !== undefined) {
    const outcome = { result: stamped, report: { ...report(), kind }, files };
    logFiles(out, await writeOutcome(out, `${kind.split(' ')[0]}.json`, outcome));
  }
  if (json) print(readableJson(stamped));
  else if (text.length > 0) print(...text);
}
