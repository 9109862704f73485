// What a sweep keeps in run.json and checkpoint.json.

import { deflateSync, inflateSync } from 'node:zlib';
import { VERSION } from '../../base/package.js';
import type { Engine } from '../../engine/engine.js';
import { describeSweep, type SweepDescription } from '../../engine/summary.js';
import { STATUS_NAMES, type StatusName } from '../../physics/status.js';
import { labelsOf, unitOf } from '../../plan/plan.js';
import { countsPerGroup, emptyTally, type Tally, type TallyShape } from '../../plan/tally.js';
import type { LoadedSweep } from '../../spec/load-sweep.js';
import type { Manifest } from '../../store/run-folder.js';
import type { OutputField, RowFormat } from '../../tables/row-text.js';

export interface Shard {
  /** From 0. */
  readonly index: number;
  readonly count: number;
}

export const WHOLE: Shard = { index: 0, count: 1 };
export const MOST_SHARDS = 1e12;

/** The shard's first point, and the one after its last. */
export function shardRange({ index, count }: Shard, total: number): [number, number] {
  const edge = (i: number): number => Number((BigInt(total) * BigInt(i)) / BigInt(count));
  return [edge(index), edge(index + 1)];
}

export interface StoredSweep extends SweepDescription {
  readonly shard: Shard;
  readonly rows?: { readonly format: RowFormat; readonly fields: readonly OutputField[] };
}

/** A back end that has had a part in the results. */
export interface Contributor {
  readonly backend: 'gpu' | 'cpu';
  readonly adapter: string;
  readonly tolerance: number;
  readonly version: string;
}

/** Who computed a run, for how long, and what went wrong on the way. */
export interface RunRecord {
  seconds: number;
  contributors: Contributor[];
  events: string[];
}

export function addContributor(record: RunRecord, contributor: Contributor): void {
  if (!record.contributors.some((known) => JSON.stringify(known) === JSON.stringify(contributor)))
    record.contributors.push(contributor);
}

/** Notes the engine's back end, and takes over the events that it has gathered. */
export function noteEngine(record: RunRecord, { backend, events }: Engine): void {
  addContributor(record, {
    backend: backend.kind,
    adapter: backend.adapter,
    tolerance: backend.tolerance,
    version: VERSION,
  });
  record.events.push(...events.splice(0));
}

/** Doubles, little-endian, deflated and in base 64. */
interface PackedTally {
  readonly statuses: readonly string[];
  readonly counts: string;
  readonly weights: string;
  readonly moments: string;
  readonly recomputed: number;
}

export interface SweepState extends RunRecord {
  /** The points before this one are in the tally, and their rows in the first `rowBytes` of the file. */
  next: number;
  rowBytes: number;
  tally: PackedTally;
}

export function packTally({ counts, weights, moments, recomputed }: Tally): PackedTally {
  const pack = (values: Float64Array): string => deflateSync(values, { level: 1 }).toString('base64');
  return {
    statuses: STATUS_NAMES,
    counts: pack(counts),
    weights: pack(weights),
    moments: pack(moments),
    recomputed,
  };
}

/** Statuses go by name, so a release that has more of them still reads the file. */
export function unpackTally(shape: TallyShape, groups: number, packed: PackedTally): Tally {
  const unpack = (text: string): Float64Array =>
    new Float64Array(new Uint8Array(inflateSync(Buffer.from(text, 'base64'))).buffer);
  const tally = emptyTally(shape, 0, groups);
  const stride = countsPerGroup(shape);
  for (const key of ['counts', 'weights'] as const) {
    const stored = unpack(packed[key]);
    const storedStride = stored.length / groups;
    for (let group = 0; group < groups && stored.length > 0; group++) {
      packed.statuses.forEach((name, code) => {
        tally[key][group * stride + STATUS_NAMES.indexOf(name as StatusName)] =
          stored[group * storedStride + code];
      });
      tally[key].set(
        stored.subarray(group * storedStride + packed.statuses.length, (group + 1) * storedStride),
        group * stride + STATUS_NAMES.length,
      );
    }
  }
  tally.moments.set(unpack(packed.moments));
  tally.recomputed = packed.recomputed;
  return tally;
}

export function groupCount(description: SweepDescription): number {
  return description.nodes === undefined ? 1 : description.total / description.samples;
}

export async function sweepManifest(
  { spec, plan, inputs }: LoadedSweep,
  shard: Shard,
  tolerance: number | undefined,
): Promise<Manifest<StoredSweep>> {
  const format = spec.rows === true ? 'csv' : spec.rows || undefined;
  const fields: OutputField[] = [
    { name: 'index', kind: 'integer' },
    ...plan.rows.map(
      (name): OutputField => ({
        name,
        unit: unitOf(plan, name),
        kind: labelsOf(plan.model, name) ? 'text' : 'number',
      }),
    ),
    { name: 'status', kind: 'text' },
  ];
  const description = { ...(await describeSweep(spec, plan)), shard, rows: format && { format, fields } };
  const { model, seed, samples, histograms, statistics } = description;
  // Entries keep their order, which is that of the grid's axes.
  const parameters = Object.entries(spec.parameters ?? {});
  const formula = spec.formula && { ...spec.formula, module: inputs.formula };
  const identity = {
    model,
    parameters,
    samples,
    seed,
    histograms,
    statistics,
    per_node: plan.perNode,
    rows: format,
    tolerance,
    ...inputs,
    formula,
    shard,
  };
  return { kind: 'sweep', identity, description };
}
