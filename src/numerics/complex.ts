export interface Complex {
  readonly re: number;
  readonly im: number;
}

export function complex(re: number, im = 0): Complex {
  return { re, im };
}

export function add(a: Complex, b: Complex): Complex {
  return { re: a.re + b.re, im: a.im + b.im };
}

export function scale(a: Complex, factor: number): Complex {
  return { re: a.re * factor, im: a.im * factor };
}

/** offset + factor × a. */
export function affine(offset: number, factor: number, a: Complex): Complex {
  return { re: offset + factor * a.re, im: factor * a.im };
}

export function times(a: Complex, b: Complex): Complex {
  return { re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re };
}

/** i × factor × a. */
export function timesI(a: Complex, factor = 1): Complex {
  return { re: -a.im * factor, im: a.re * factor };
}

export function conjugate(a: Complex): Complex {
  return { re: a.re, im: -a.im };
}

export function magnitude(a: Complex): number {
  return Math.hypot(a.re, a.im);
}

export function inverse(a: Complex): Complex {
  const square = a.re * a.re + a.im * a.im;
  return { re: a.re / square, im: -a.im / square };
}

export function polar(radius: number, angle: number): Complex {
  return { re: radius * Math.cos(angle), im: radius * Math.sin(angle) };
}

export function exp(a: Complex): Complex {
  return polar(Math.exp(a.re), a.im);
}

export function expm1(a: Complex): Complex {
  const half = Math.sin(a.im / 2);
  return { re: Math.expm1(a.re) * Math.cos(a.im) - 2 * half * half, im: Math.exp(a.re) * Math.sin(a.im) };
}

export function log1p(a: Complex): Complex {
  return { re: Math.log1p(a.re * (2 + a.re) + a.im * a.im) / 2, im: Math.atan2(a.im, 1 + a.re) };
}

export function integerPower(a: Complex, exponent: number): Complex {
  let { re, im } = exponent < 0 ? inverse(a) : a;
  let resultRe = 1;
  let resultIm = 0;
  for (let bits = Math.abs(exponent); bits > 0; bits >>= 1) {
    if (bits & 1) {
      const product = resultRe * re - resultIm * im;
      resultIm = resultRe * im + resultIm * re;
      resultRe = product;
    }
    const square = re * re - im * im;
    im *= 2 * re;
    re = square;
  }
  return { re: resultRe, im: resultIm };
}

/** x − sin x by its series, for |x| < 1. */
export function minusSine(x: Complex): Complex {
  const square = times(x, x);
  let re = 1;
  let im = 0;
  for (let n = 19; n > 3; n -= 2) {
    const factor = -1 / (n * (n - 1));
    const next = 1 + factor * (square.re * re - square.im * im);
    im = factor * (square.re * im + square.im * re);
    re = next;
  }
  return scale(times(times(square, x), { re, im }), 1 / 6);
}
