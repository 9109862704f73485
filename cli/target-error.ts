import { checkTarget } from '../src/analysis/emri/request.js';
import { number } from './options.js';

export function parseTarget(given: string | undefined): number | undefined {
  if (given === undefined) return undefined;
  const target = (number(given.replace(/\s*%$/, ''), 'target-error') as number) / (given.endsWith('%') ? 100 : 1);
  return checkTarget(target, '--target-error', given);
}
