import multiview from '../kernels/compiled/multiview.ts';
import stereo from '../kernels/compiled/stereo.ts';
import { defineKernel } from '../kernels/kernel.ts';

/** Every argument is a number or an address; the sources in app/kernels/assembly say which. */
type Exports<Name extends string> = Record<Name, (...values: number[]) => number>;

export const stereoKernel = defineKernel<Exports<'census' | 'searchShifts' | 'refineShifts' | 'findPatch'>>(stereo);
export const multiviewKernel =
  defineKernel<
    Exports<'evaluateField' | 'smoothField' | 'matchPatches' | 'projectVertices' | 'sumDifferences' | 'conjugateStep'>
  >(multiview);
