// Matching between two images: the coarse search, the differential matching and the search for a tracked feature.
export { refineShifts } from './stereo/differential';
export { findPatch } from './stereo/find-patch';
export { census, searchShifts } from './stereo/search';
