// Least-squares fitting of a bicubic B-spline surface (Brujic, Ainsworth and Ristic, 2010).
// Functions that end in (from, to) work on that range alone, so that several threads can share one job.
export { assemble, locate, sortByCell } from './surface/assemble';
export { factorise, substitute } from './surface/cholesky';
export { project } from './surface/project';
export { combine, dot, multiply, sweep } from './surface/stencil';
