import { STATUS_NAMES } from '../physics/status.js';
import { labelsOf, type Plan } from '../plan/plan.js';
import type { Rows } from '../plan/reducer.js';
import type { Cells } from '../tables/table.js';

function words(codes: Float64Array | Uint8Array, labels: readonly string[]): string[] {
  const cells = new Array<string>(codes.length);
  for (let i = 0; i < codes.length; i++) cells[i] = labels[codes[i]] ?? '';
  return cells;
}

/** The plan's row columns and then the status, with words in place of codes. */
export function rowCells(plan: Plan, { columns, status }: Rows): Cells[] {
  const cells = plan.rows.map((name): Cells => {
    const labels = labelsOf(plan, name);
    return labels === undefined ? columns[name] : words(columns[name], labels);
  });
  return [...cells, words(status, STATUS_NAMES)];
}
