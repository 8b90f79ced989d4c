import { boundsOf } from '../../geometry/cloud.ts';
import type { KdTree } from '../../geometry/kd-tree.ts';
import { pointSpacing } from '../../geometry/normals.ts';
import { sampleIndices } from '../../geometry/random.ts';
import { invert, type Rigid, transformPositions } from '../../geometry/rigid.ts';
import { median, rms } from '../../geometry/statistics.ts';
import { vec3At } from '../../geometry/vec3.ts';
import { signedDistances } from '../../nurbs/signed-distance.ts';
import { transformCurve, transformFace } from '../../nurbs/transform.ts';
import type { FitContext, FitInput, FitMethod, Fitted } from '../method.ts';
import type { Model } from '../model.ts';
import { trimToData } from '../surface/trim.ts';
import { cloudProbe, heightNear, panelFrame, planTree } from './cloud-probe.ts';
import { Network, type NetworkPlan, USUAL_PLAN } from './network.ts';
import { networkModel, networkNet } from './network-model.ts';
import { describePasses, type PatchJudge, refineNetwork } from './refine.ts';

const MOST_LINES = 200;
const LEAST_POINTS_IN_PATCH = 8;

function planFor(local: Float64Array, tree: KdTree, { settings, toleranceMm }: FitInput): NetworkPlan {
  const [width, depth] = boundsOf(local).max;
  const longest = Math.max(width, depth);
  const given = settings as Partial<NetworkPlan>;
  const pitch = Math.max(given.pitch ?? Math.max(2 * pointSpacing(tree), longest / 300), longest / (10 * MOST_LINES));
  const spacing = Math.max(given.spacing ?? Math.min(8 * pitch, longest / 4), longest / MOST_LINES);
  return {
    width,
    depth,
    pitch: Math.min(pitch, spacing / 2),
    spacing,
    toleranceMm,
    levels: given.levels ?? USUAL_PLAN.levels,
  };
}

/** By every point in the patch. One with too few to tell is left whole. */
function judgeByPoints(network: Network, local: Float64Array): PatchJudge {
  return async (patches) => {
    const locate = network.locator(patches);
    const misses = patches.map((): number[] => []);
    for (let i = 0; i < local.length; i += 3) {
      const patch = locate(local[i], local[i + 1]);
      if (patch !== undefined) misses[patch].push(network.distanceTo(local[i], local[i + 1], local[i + 2]));
    }
    return misses.map((own) => (own.length < LEAST_POINTS_IN_PATCH ? 0 : rms(own)));
  };
}

/** Whether most places have one height. A closed shape has two. */
function isRelief(local: Float64Array, tree: KdTree, { width, depth }: NetworkPlan): boolean {
  const misses = Array.from(sampleIndices(local.length / 3, 500), (i) => {
    const [x, y, z] = vec3At(local, i);
    return Math.abs(z - heightNear(local, tree, x, y));
  });
  return median(misses) < 0.005 * Math.hypot(width, depth);
}

function placed({ faces, curves }: Model, frame: Rigid): Model {
  return {
    faces: faces.map((face) => transformFace(frame, face)),
    solid: false,
    curves: curves?.map((curve) => transformCurve(frame, curve)),
  };
}

async function fitCoons(input: FitInput, context: FitContext): Promise<Fitted> {
  const { cloud, base, toleranceMm } = input;
  const distances = base && signedDistances(base.faces, cloud.positions);
  if (base && distances && rms(distances) <= toleranceMm)
    return { model: base, distances, notes: ['The measured network holds these points, and is kept as it is.'] };
  context.progress('Reading lines from the cloud', 0);
  const frame = panelFrame(cloud);
  const local = transformPositions(invert(frame), cloud.positions);
  const tree = planTree(local);
  const plan = planFor(local, tree, input);
  const relief = isRelief(local, tree, plan);
  const network = new Network(relief ? plan : { ...plan, levels: 0 }, cloudProbe(local, tree));
  let done = 0;
  const passes = await refineNetwork(network, judgeByPoints(network, local), () => {
    context.progress('Splitting patches', ++done / (plan.levels + 2));
    context.preview?.(placed(networkModel(network), frame));
  });
  const net = networkNet(network);
  const model = networkModel(network, net);
  const share = (axis: number, length: number): Float64Array =>
    Float64Array.from({ length: local.length / 3 }, (_, i) => local[3 * i + axis] / length);
  const { pieces } = trimToData(net, share(0, plan.width), share(1, plan.depth), () => true);
  if (pieces.length === 1) model.faces[0].loops = pieces[0];
  const misfit = relief
    ? []
    : ['This cloud has more than one side, and a network of lines holds only a relief. Try auto or surface.'];
  return { model: placed(model, frame), notes: [...misfit, ...describePasses(passes)] };
}

/** Gotoh, Miyoshi, Takaya and Takahashi, "Surface fitting based on optical 3-D measurement". */
export const coons: FitMethod = {
  id: 'coons',
  title: 'Coons network',
  summary: 'For a relief or a panel: patches between measuring lines, split where the shape has character.',
  defaultToleranceMm: USUAL_PLAN.toleranceMm,
  settings: [
    {
      key: 'spacing',
      label: 'Between lines',
      help: 'The side of a first-pass patch.',
      kind: 'number',
      min: 0.01,
      unit: 'mm',
    },
    { key: 'pitch', label: 'Between readings', help: 'The step along a line.', kind: 'number', min: 0.001, unit: 'mm' },
    {
      key: 'levels',
      label: 'Splits',
      help: 'How many times a patch may be quartered. 3 by default.',
      kind: 'number',
      min: 0,
      max: 5,
      whole: true,
    },
  ],
  fit: fitCoons,
};
