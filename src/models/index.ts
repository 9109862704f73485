import { InputError, unknownName } from '../errors.js';
import { capture } from './capture.js';
import { fmode } from './fmode.js';
import { hansen } from './hansen.js';
import type { Model } from './model.js';
import { passage } from './passage.js';
import { peters } from './peters.js';
import { pn35 } from './pn35.js';
import { timescales } from './timescales.js';

export const MODELS: readonly Model[] = [timescales, peters, pn35, hansen, passage, fmode, capture];

export function findModel(name: string): Model {
  const model = MODELS.find((candidate) => candidate.name === name.toLowerCase());
  if (model !== undefined) return model;
  throw new InputError(
    unknownName(
      'model',
      name,
      MODELS.map((known) => known.name),
    ),
  );
}
