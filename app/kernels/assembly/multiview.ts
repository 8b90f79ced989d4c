// What all views together say about the surface: its signed distance, the height of its patches, and how it settles.
export { evaluateField, smoothField } from './multiview/field';
export { matchPatches } from './multiview/patches';
export { conjugateStep, sumDifferences } from './multiview/plate';
export { projectVertices } from './multiview/vertices';
