import { createRequire } from 'node:module';
import { join } from 'node:path';
import { packagePath } from '../../base/package.js';

export const GPU_JS_MISSING =
  'gpu.js is not installed, and it is what compiles a formula. Install it with "npm install gpu.js".';

/** Where gpu.js is: beside the formula, the working folder or this package. */
export function findGpuJs(formulaPath: string): string | undefined {
  for (const base of [formulaPath, join(process.cwd(), 'package.json'), packagePath('package.json')]) {
    try {
      return createRequire(base).resolve('gpu.js');
    } catch {
      // Not there: try the next place.
    }
  }
  return undefined;
}
