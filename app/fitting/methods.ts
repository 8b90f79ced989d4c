import { auto } from './auto/auto.ts';
import { coons } from './coons/coons.ts';
import { cylindrical } from './cylindrical/cylindrical.ts';
import { extrude } from './extrude/extrude.ts';
import { features } from './features/features.ts';
import type { FitMethod } from './method.ts';
import { revolve } from './revolve/revolve.ts';
import { sections } from './sections/sections.ts';
import { spherical } from './spherical/spherical.ts';
import { surface } from './surface/surface.ts';
import { sweep } from './sweep/sweep.ts';

/** The window's cards and the command line's `--method` both come from this list. */
export const FIT_METHODS: FitMethod[] = [
  auto,
  sections,
  spherical,
  cylindrical,
  surface,
  coons,
  extrude,
  revolve,
  sweep,
  features,
];
