/** How good a result is, in words. Every result that the operator sees carries one. */
export interface Quality {
  grade: 'good' | 'fair' | 'poor';
  /** One sentence with the figure, in millimetres where there is one. */
  summary: string;
  /** What to do about it; empty when nothing is needed. */
  advice: string[];
}
