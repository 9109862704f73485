/** Threefry-4x32 with 20 rounds (Salmon et al. 2011). It needs no 64-bit product, which WGSL lacks. */
export const THREEFRY_PARITY = 0x1bd11bda;
export const THREEFRY_ROTATIONS: readonly number[] = [
  10, 26, 11, 21, 13, 27, 23, 5, 6, 20, 17, 11, 25, 10, 18, 20,
];

/** The third word of the counter: parameters and walks never share random numbers. */
export const Stream = { parameters: 0, walk: 1 } as const;

const TWO_TO_32: number = 2 ** 32;

/** The low and high words of a whole number below 2^53. */
export function splitWords(value: number): [number, number] {
  return [value % TWO_TO_32, Math.floor(value / TWO_TO_32)];
}

function rotate(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}

const ROTATIONS = Int32Array.from(THREEFRY_ROTATIONS);

export class Threefry {
  /** The result of the last `encrypt` or `draw`. */
  readonly words: Uint32Array = new Uint32Array(4);
  /** The five key words, twice over, so that the key schedule needs no modulus. */
  private readonly schedule: Int32Array;

  constructor(key: readonly number[]) {
    const words = [0, 1, 2, 3].map((i) => key[i] ?? 0);
    words.push(words.reduce((parity, word) => parity ^ word, THREEFRY_PARITY));
    this.schedule = Int32Array.from([...words, ...words]);
  }

  static fromSeed(seed: number): Threefry {
    return new Threefry(splitWords(seed));
  }

  encrypt(c0: number, c1: number, c2: number, c3: number): void {
    const key = this.schedule;
    let a = (c0 + key[0]) | 0;
    let b = (c1 + key[1]) | 0;
    let c = (c2 + key[2]) | 0;
    let d = (c3 + key[3]) | 0;
    for (let group = 1; group <= 5; group++) {
      const first = group & 1 ? 0 : 8;
      for (let r = first; r < first + 8; r += 4) {
        a = (a + b) | 0;
        b = rotate(b, ROTATIONS[r]) ^ a;
        c = (c + d) | 0;
        d = rotate(d, ROTATIONS[r + 1]) ^ c;
        a = (a + d) | 0;
        d = rotate(d, ROTATIONS[r + 2]) ^ a;
        c = (c + b) | 0;
        b = rotate(b, ROTATIONS[r + 3]) ^ c;
      }
      a = (a + key[group]) | 0;
      b = (b + key[group + 1]) | 0;
      c = (c + key[group + 2]) | 0;
      d = (d + key[group + 3] + group) | 0;
    }
    const { words } = this;
    words[0] = a;
    words[1] = b;
    words[2] = c;
    words[3] = d;
  }

  /** Four words that depend on the seed and these three numbers alone. */
  draw(pointIndex: number, stream: number, block: number): void {
    this.encrypt(pointIndex | 0, (pointIndex / TWO_TO_32) | 0, stream, block);
  }
}

/** Strictly inside (0, 1). */
export function unitInterval(word: number): number {
  return (word + 0.5) / TWO_TO_32;
}

/** Box–Muller: this radius times the cosine and sine of a uniform angle gives two standard normals. */
export function normalRadius(uniform: number): number {
  return Math.sqrt(-2 * Math.log(uniform));
}
