// What all views together say about a place: the fused signed distance, and the height of a patch of surface.
export { evaluateField } from './multiview/field';
export { matchPatches } from './multiview/patches';
