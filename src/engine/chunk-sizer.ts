/** Long enough to hide the host's part, and far from the 2 s at which drivers kill a dispatch. */
const CHUNK_SECONDS = 0.15;
const LEAST_SIZE = 256;
const MOST_GROWTH = 8;
/** A driver may finish all chunks in flight at once, so only the time of several together means anything. */
const REMEMBERED = 6;

/** Sizes chunks from the measured time of the last few. */
export class ChunkSizer {
  size: number;
  private readonly recent: { count: number; seconds: number }[] = [];

  constructor(firstSize: number) {
    this.size = firstSize;
  }

  measured(count: number, seconds: number): void {
    const { recent } = this;
    if (recent.push({ count, seconds }) > REMEMBERED) recent.shift();
    const total = (key: 'count' | 'seconds'): number => recent.reduce((sum, chunk) => sum + chunk[key], 0);
    const most = MOST_GROWTH * Math.max(...recent.map((chunk) => chunk.count));
    this.size = Math.max(
      LEAST_SIZE,
      Math.ceil(Math.min(most, (CHUNK_SECONDS * total('count')) / total('seconds'))),
    );
  }
}
