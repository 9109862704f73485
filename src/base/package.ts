import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const parent: string = join(dirname(fileURLToPath(import.meta.url)), '..', '..');

/** This file runs from src/ under the test runner, and from dist/src/ everywhere else. */
const root: string = existsSync(join(parent, 'package.json')) ? parent : dirname(parent);

export function packagePath(...parts: string[]): string {
  return join(root, ...parts);
}

export const VERSION: string = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')).version;
