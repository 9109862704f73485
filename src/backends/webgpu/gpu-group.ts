import type { Chunk, Plan } from '../../plan/plan.js';
import type { Backend, ChunkResult } from '../backend.js';

/** Several adapters as one back end. Each chunk goes to the one with the fewest in hand. */
export class GpuGroup implements Backend {
  readonly kind = 'gpu' as const;
  readonly adapter: string;
  readonly tolerance: number;
  readonly depth: number;
  readonly largestChunk: number;
  readonly members: readonly Backend[];
  private readonly inHand: number[];
  private turn = 0;

  constructor(members: readonly Backend[]) {
    this.members = members;
    this.inHand = members.map(() => 0);
    this.adapter = members.map(({ adapter }) => adapter).join(' + ');
    this.tolerance = members[0].tolerance;
    this.depth = members.reduce((sum, { depth }) => sum + depth, 0);
    this.largestChunk = Math.min(...members.map(({ largestChunk }) => largestChunk));
  }

  async prepare(plan: Plan): Promise<void> {
    await Promise.all(this.members.map((member) => member.prepare(plan)));
  }

  leastChunk(plan: Plan): number {
    return Math.max(...this.members.map((member) => member.leastChunk?.(plan) ?? 1));
  }

  async fittingSize(plan: Plan, chunk: Chunk): Promise<number> {
    return Math.min(
      ...(await Promise.all(this.members.map((member) => member.fittingSize?.(plan, chunk) ?? chunk.count))),
    );
  }

  run(plan: Plan, chunk: Chunk): Promise<ChunkResult> {
    const { inHand } = this;
    // Idle ones take turns, so that a check of a few chunks meets them all.
    const order = inHand.map((_, i) => (this.turn + i) % inHand.length);
    const [chosen] = order.sort((a, b) => inHand[a] - inHand[b]);
    this.turn = chosen + 1;
    inHand[chosen]++;
    return this.members[chosen].run(plan, chunk).finally(() => inHand[chosen]--);
  }

  holdProcess(holds: boolean): void {
    for (const member of this.members) member.holdProcess(holds);
  }

  async close(): Promise<void> {
    await Promise.all(this.members.map((member) => member.close()));
  }
}
