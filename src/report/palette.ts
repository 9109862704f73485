/** Okabe and Ito's colours, which colour-blind readers can tell apart. */
export const PALETTE = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#777777'] as const;
export const INK = '#1a1a1a';
