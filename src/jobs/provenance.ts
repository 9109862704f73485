// Who computed a result, for how long, and what went wrong on the way.

import { VERSION } from '../base/package.js';
import type { Engine } from '../engine/engine.js';
import type { Contributor, RunRecord } from '../store/run.js';
import { formatNumber } from '../units/numbers.js';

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

export interface Provenance {
  readonly version: string;
  /** `mixed` if both had a part; `contributors` then tells more. */
  readonly backend: 'gpu' | 'cpu' | 'mixed';
  readonly adapter: string;
  readonly seconds: number;
  readonly contributors: readonly Contributor[];
  readonly events: readonly string[];
}

export function provenanceOf({ seconds, contributors, events }: RunRecord): Provenance {
  const kinds = new Set(contributors.map(({ backend }) => backend));
  const adapter = [...new Set(contributors.map((contributor) => contributor.adapter))].join('; ');
  return {
    version: VERSION,
    backend: kinds.size === 1 ? contributors[0].backend : 'mixed',
    adapter,
    seconds,
    contributors,
    events,
  };
}

export function provenanceFacts({
  contributors,
  seconds,
  events,
}: Pick<Provenance, 'contributors' | 'seconds' | 'events'>): Record<string, string> {
  const adapters = contributors.map(
    ({ backend, adapter, tolerance }) => `${backend}: ${adapter}, tolerance ${formatNumber(tolerance)}`,
  );
  return {
    adapter: adapters.join('; '),
    time: `${formatNumber(seconds, 3)} s`,
    ...(events.length > 0 ? { events: events.join(' ') } : {}),
  };
}
