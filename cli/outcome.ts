// How a command without checkpoints ends: text or JSON on stdout, and with --out a folder with a report.

import { join } from 'node:path';
import { readableJson, writeJson } from '../src/base/files.js';
import type { Report } from '../src/report/report.js';
import { claimFolder, writeReport } from '../src/report/write-report.js';
import { FORMAT } from '../src/store/stored.js';
import { log, print } from './console.js';

export interface Outcome {
  readonly result: object;
  readonly text: readonly string[];
  report(): Omit<Report, 'kind'>;
  /** Further files, each with the function that writes it. */
  readonly files?: Readonly<Record<string, (path: string) => void | Promise<void>>>;
}

/** The folder is claimed before the work, so that a refusal wastes none. */
export async function conclude(
  kind: string,
  { out, json }: { readonly out?: string; readonly json?: boolean },
  work: () => Promise<Outcome>,
): Promise<void> {
  if (out !== undefined) claimFolder(out, kind);
  const { result, text, report, files = {} } = await work();
  const stamped = { format: FORMAT, ...result };
  if (out !== undefined) {
    const name = `${kind.split(' ')[0]}.json`;
    await writeReport(out, { ...report(), kind });
    for (const [file, write] of Object.entries(files)) await write(join(out, file));
    writeJson(join(out, name), stamped);
    log(`In ${out}: ${[name, ...Object.keys(files), 'report.html'].join(', ')}`);
  }
  if (json) print(readableJson(stamped));
  else if (text.length > 0) print(...text);
}
