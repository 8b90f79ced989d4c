import { KdTree } from '../../geometry/kd-tree.ts';
import { clamp, median } from '../../geometry/statistics.ts';
import {
  addScaled,
  distance,
  dot,
  normalise,
  perpendiculars,
  scale,
  subtract,
  type Vec3,
} from '../../geometry/vec3.ts';

/** A place on a spine, with the direction up it and a direction square to that, which does not twist. */
export interface Vertebra {
  point: Vec3;
  up: Vec3;
  side: Vec3;
}

/** A line through the inside of a shape, by its length from the top down. Beyond its ends it runs straight on. */
export class Spine {
  private readonly vertebrae: Vertebra[] = [];
  private readonly lengths: number[] = [0];
  private readonly tree: KdTree;

  /** From the top down: two points, or many on a smooth curve. */
  constructor(points: Vec3[]) {
    points.forEach((point, i) => {
      const up = normalise(subtract(points[Math.max(0, i - 1)], points[Math.min(points.length - 1, i + 1)]));
      const last = this.vertebrae[i - 1]?.side ?? perpendiculars(up)[0];
      this.vertebrae.push({ point, up, side: normalise(addScaled(last, up, -dot(last, up))) });
      if (i > 0) this.lengths.push(this.lengths[i - 1] + distance(point, points[i - 1]));
    });
    this.tree = new KdTree(Float64Array.from(points.flat()));
  }

  static straight(point: Vec3, up: Vec3): Spine {
    return new Spine([point, subtract(point, up)]);
  }

  get isStraight(): boolean {
    return this.vertebrae.length === 2;
  }

  at(length: number): Vertebra {
    const { lengths, vertebrae } = this;
    const i = clamp(
      lengths.findLastIndex((own) => own <= length),
      0,
      lengths.length - 2,
    );
    const share = clamp((length - lengths[i]) / (lengths[i + 1] - lengths[i]), 0, 1);
    const between = (key: keyof Vertebra): Vec3 =>
      addScaled(scale(vertebrae[i][key], 1 - share), vertebrae[i + 1][key], share);
    const up = normalise(between('up'));
    const beyond = length - clamp(length, 0, lengths[lengths.length - 1]);
    return { point: addScaled(between('point'), up, -beyond), up, side: normalise(between('side')) };
  }

  /** How far down the spine a point is, and how far from it. */
  place(point: Vec3): { length: number; radius: number } {
    const i = this.tree.nearest(...point);
    const offset = subtract(point, this.vertebrae[i].point);
    const above = dot(offset, this.vertebrae[i].up);
    return { length: this.lengths[i] - above, radius: Math.sqrt(Math.max(0, dot(offset, offset) - above * above)) };
  }
}

/** One end of a shape on its spine. */
export interface End {
  /** The length along the spine at which the points stop. */
  length: number;
  /** The shape's radius a little way in. */
  radius: number;
  /** Whether the points close over it. */
  seen: boolean;
}

/** The top and the bottom. */
export function endsOf(spine: Spine, points: Vec3[]): [End, End] {
  const places = points.map((point) => spine.place(point)).sort((a, b) => a.length - b.length);
  const endOf = (inward: typeof places): End => {
    const { length } = inward[0];
    const group = Math.max(3, Math.ceil(inward.length / 40));
    let [first, radius] = [0, Infinity];
    // Far enough in that the shape is no wider than it is deep.
    for (; first + group < inward.length / 2 || first === 0; first += group) {
      radius = median(inward.slice(first, first + group).map((place) => place.radius));
      if (Math.abs(inward[first].length - length) > 0.6 * radius) break;
    }
    const seen = inward.slice(0, first + group).some((place) => place.radius < 0.35 * radius);
    return { length, radius, seen };
  };
  return [endOf(places), endOf(places.toReversed())];
}
