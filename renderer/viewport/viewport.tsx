import './viewport.css';
import { type KeyboardEvent, type ReactElement, useEffect, useRef } from 'react';
import { type Box, boundsOf } from '../../app/geometry/cloud.ts';
import { useProject } from '../tools/project.ts';
import { useDisplay } from './display.ts';
import { Navigation } from './engine/navigation.ts';
import type { Stage } from './engine/stage.ts';
import { Labels, PickPrompt, Probe } from './hud/annotations.tsx';
import { Legend } from './hud/legend.tsx';
import { Axes, ScaleBar } from './hud/orientation.tsx';
import { ViewBar } from './hud/view-bar.tsx';
import { addPick, usePicking } from './picking.ts';
import { sharedStage, useFrames } from './shared-stage.ts';
import { useScene } from './use-scene.ts';

const KEYS =
  '3D view. Arrow keys turn it, with Shift they move it, plus and minus zoom, and Space picks at its centre.';

function pickAt(stage: Stage, x: number, y: number): void {
  const hit = usePicking.getState().picking && stage.hit(x, y);
  if (hit) addPick(hit.point);
}

function mount(stage: Stage, host: HTMLElement): () => void {
  const mounted = new AbortController();
  new Navigation(stage, {
    toolHasPointer: () => useDisplay.getState().drawing && !usePicking.getState().picking,
    onClick: ([x, y]) => pickAt(stage, x, y),
    onMove: () => useFrames.setState({ moved: true }),
  }).attach(host, mounted.signal);
  const resize = (): void => stage.resize(host.clientWidth, host.clientHeight);
  const observer = new ResizeObserver(resize);
  host.append(stage.canvas);
  resize();
  observer.observe(host);
  return () => {
    mounted.abort();
    observer.disconnect();
    stage.canvas.remove();
  };
}

/** A growing cloud will go all round the axis, so the view is set for that from its first part. */
function roundAxis({ min, max }: Box): Box {
  const radius = Math.max(...[min[0], min[1], max[0], max[1]].map(Math.abs));
  return boundsOf([-radius, -radius, 0, radius, radius, max[2]]);
}

let framed: unknown;

/** Frames each new cloud, and follows a growing one until the operator takes over. */
function keepInView(stage: Stage, cloud: unknown, live: boolean, turning: boolean): void {
  const isNew = cloud !== framed;
  framed = cloud;
  if (isNew) useFrames.setState({ moved: false });
  const { subject } = stage;
  if (isNew || (live && !useFrames.getState().moved))
    stage.look(stage.framed({}, turning && subject ? roundAxis(subject) : subject));
}

export function Viewport(): ReactElement {
  const stage = sharedStage();
  const host = useRef<HTMLDivElement>(null);
  const { content, map, live, onStage } = useScene();
  const cloud = useProject(({ project }) => project?.edited.cloud);
  const picking = usePicking((state) => state.picking !== undefined);
  useEffect(() => (host.current ? mount(stage, host.current) : undefined), [stage]);
  useEffect(() => {
    stage.show(content);
    keepInView(stage, live ? 'live' : cloud, live, live && !onStage);
  }, [stage, content, cloud, live, onStage]);
  useEffect(() => void (picking && host.current?.focus()), [picking]);

  const pickByKey = (event: KeyboardEvent): void => {
    if (!picking || event.key !== ' ') return;
    event.preventDefault();
    pickAt(stage, stage.width / 2, stage.height / 2);
  };
  return (
    <section className="viewport" aria-label="Viewport">
      <div
        ref={host}
        className={picking ? 'viewport-canvas picking' : 'viewport-canvas'}
        role="application"
        aria-label={KEYS}
        // biome-ignore lint/a11y/noNoninteractiveTabindex: the view is turned and picked in by keys.
        tabIndex={0}
        onKeyDown={pickByKey}
      />
      <Labels stage={stage} overlays={content.overlays} />
      <Probe stage={stage} map={map} />
      <div className="viewport-corner">
        <Axes stage={stage} />
        <ScaleBar stage={stage} />
      </div>
      <Legend map={map} inferred={content.surface?.inferred} />
      <ViewBar />
      <PickPrompt />
    </section>
  );
}
