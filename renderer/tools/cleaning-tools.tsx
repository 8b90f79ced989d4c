import './tools.css';
import {
  Axis3d,
  Cylinder,
  Disc3,
  Lasso,
  type LucideIcon,
  Magnet,
  Redo2,
  Scissors,
  Sparkles,
  SquareDashed,
  Undo2,
  X,
} from 'lucide-react';
import { type ReactElement, useEffect } from 'react';
import type { History } from '../../app/editing/history.ts';
import { useShortcut } from '../shell/shortcuts.ts';
import { OnStage } from '../shell/stage.tsx';
import { Button, IconButton } from '../ui/button.tsx';
import { useDisplay } from '../viewport/display.ts';
import { cancelPicking } from '../viewport/picking.ts';
import {
  countPoints,
  remove,
  select,
  selectAll,
  type ToolId,
  type ToolProps,
  takeTool,
  unselected,
  useTool,
} from './actions.ts';
import { CropTool } from './crop-tool.tsx';
import { CutTool } from './cut-tool.tsx';
import { FrameTool } from './frame-tool.tsx';
import { BoxTool, LassoTool } from './outline-tool.tsx';
import { type OpenProject, travel } from './project.ts';
import { NearTool, StraysTool, TurntableTool } from './search-tools.tsx';

interface Tool {
  id: ToolId;
  name: string;
  title: string;
  keys: string;
  icon: LucideIcon;
  Card(props: ToolProps): ReactElement;
}

const group = 'Cleaning';

const TOOLS: Tool[] = [
  { id: 'box', name: 'Box', title: 'Box selection', keys: 'B', icon: SquareDashed, Card: BoxTool },
  { id: 'lasso', name: 'Lasso', title: 'Lasso selection', keys: 'L', icon: Lasso, Card: LassoTool },
  { id: 'near', name: 'Near', title: 'Select near a surface', keys: 'E', icon: Magnet, Card: NearTool },
  { id: 'crop', name: 'Crop', title: 'Crop to a cylinder', keys: 'Y', icon: Cylinder, Card: CropTool },
  { id: 'cut', name: 'Cut', title: 'Cut at a plane', keys: 'K', icon: Scissors, Card: CutTool },
  { id: 'strays', name: 'Strays', title: 'Strays and islands', keys: 'I', icon: Sparkles, Card: StraysTool },
  { id: 'turntable', name: 'Turntable', title: 'Turntable', keys: 'T', icon: Disc3, Card: TurntableTool },
  { id: 'frame', name: 'Units', title: 'Units and up axis', keys: 'A', icon: Axis3d, Card: FrameTool },
];

const reveal = (card: HTMLElement | null): void => void card?.parentElement?.scrollTo(0, 0);

function ToolButton({
  tool: { id, name, title, keys, icon: Icon },
  active,
}: {
  tool: Tool;
  active: boolean;
}): ReactElement {
  const toggle = (): void => takeTool(active ? undefined : id);
  useShortcut({ keys, label: title, group }, toggle);
  return (
    <Button tone="quiet" className="tool" aria-pressed={active} title={`${title} (${keys})`} onClick={toggle}>
      <Icon size={17} aria-hidden />
      {name}
    </Button>
  );
}

function UndoRedo({ history: { steps, current } }: { history: History }): ReactElement {
  const [done, undone] = [current > 0 ? steps[current] : undefined, steps.at(current + 1)];
  useShortcut({ keys: 'Mod+Z', label: 'Undo', group, menu: 'undo' }, () => travel(-1));
  useShortcut({ keys: 'Mod+Y', label: 'Redo', group }, () => travel(1));
  useShortcut({ keys: 'Mod+Shift+Z', label: 'Redo', group, menu: 'redo' }, () => travel(1));
  return (
    <div className="undo-redo">
      <IconButton
        icon={Undo2}
        label="Undo"
        title={done && `Undo: ${done.label}`}
        disabled={!done}
        onClick={() => travel(-1)}
      />
      <IconButton
        icon={Redo2}
        label="Redo"
        title={undone && `Redo: ${undone.label}`}
        disabled={!undone}
        onClick={() => travel(1)}
      />
    </div>
  );
}

function SelectionBar({ edited }: ToolProps): ReactElement | false {
  const enabled = edited.selectedCount > 0;
  const drop = (): void => remove(edited, { label: 'Remove the selection', remove: edited.selected });
  const keep = (): void =>
    remove(edited, {
      label: 'Keep only the selection',
      remove: unselected(edited),
      select: new Uint8Array(edited.selected.length),
    });
  const invert = (): void => select(edited, 'Invert the selection', unselected(edited));
  useShortcut({ keys: 'Backspace', label: 'Remove the selection', group, enabled }, drop);
  useShortcut({ keys: 'Delete', label: 'Remove the selection', group, enabled }, drop);
  useShortcut({ keys: 'Mod+A', label: 'Select all', group }, () => selectAll(edited, true));
  useShortcut({ keys: 'Mod+D', label: 'Clear the selection', group }, () => selectAll(edited, false));
  const actions = { Remove: drop, 'Keep only': keep, Invert: invert, Clear: () => selectAll(edited, false) };
  return (
    enabled && (
      <section className="selection-bar float" aria-label="Selection">
        <strong role="status">{countPoints(edited.selectedCount)} selected</strong>
        {Object.entries(actions).map(([name, run]) => (
          <Button key={name} tone="quiet" onClick={run}>
            {name}
          </Button>
        ))}
      </section>
    )
  );
}

function ToolCard({ tool: { id, title, Card }, edited }: ToolProps & { tool: Tool }): ReactElement {
  const outcome = useTool((state) => state.outcome);
  // A tool's lengths belong to one frame, so it starts afresh in another.
  const frame = id === 'frame' ? '' : JSON.stringify(edited.step.placement);
  return (
    <section ref={reveal} className="tool-card stack" aria-label={title}>
      <div className="row">
        <h2 className="grow">{title}</h2>
        <IconButton icon={X} label="Close the tool" onClick={() => takeTool(undefined)} />
      </div>
      <Card key={frame} edited={edited} />
      <p role="status">{outcome?.step === edited.step && outcome.text}</p>
    </section>
  );
}

/** The tool in hand, for the step's panel, and the bars that lie over the viewport. */
export function CleaningTools({ project: { edited, history } }: { project: OpenProject }): ReactElement {
  const active = useTool(({ tool }) => TOOLS.find(({ id }) => id === tool));
  useShortcut({ keys: 'Escape', label: 'Put the tool down', group, enabled: active !== undefined }, () =>
    takeTool(undefined),
  );
  useEffect(() => {
    useDisplay.setState({ cleaning: active !== undefined });
    return () => {
      cancelPicking();
      useDisplay.setState({ cleaning: false });
    };
  }, [active]);
  useEffect(() => () => takeTool(undefined), []);
  return (
    <>
      {active && <ToolCard key={active.id} tool={active} edited={edited} />}
      <OnStage>
        <section className="tool-bar float" aria-label="Cleaning tools">
          {TOOLS.map((tool) => (
            <ToolButton key={tool.id} tool={tool} active={tool === active} />
          ))}
          <UndoRedo history={history} />
        </section>
        <SelectionBar edited={edited} />
      </OnStage>
    </>
  );
}
