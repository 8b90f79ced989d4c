import './features.css';
import { CircleDashed, CircleMinus, CirclePlus, type LucideIcon, Search, Trash2, Undo2 } from 'lucide-react';
import { type ReactElement, type ReactNode, useState } from 'react';
import type { StoredFit } from '../../app/contract/project.ts';
import { changeNumber, withCylinder } from '../../app/fitting/features/edit-tree.ts';
import { type Feature, isSolidFeature } from '../../app/fitting/features/feature.ts';
import { numbersOf } from '../../app/fitting/features/feature-numbers.ts';
import { describeProfile } from '../../app/fitting/features/verdict.ts';
import { fitOf, fitOpenScan } from '../fitting/model.ts';
import { showError } from '../station/activity.ts';
import { type OpenProject, useProject } from '../tools/project.ts';
import { Button, IconButton } from '../ui/button.tsx';
import { Section } from '../ui/panel.tsx';
import { pickPoints } from '../viewport/picking.ts';
import { FeatureNumbers } from './feature-numbers.tsx';
import { UNEXPLAINED, useFeaturePoints } from './use-feature-points.ts';

const nameOf = ({ id }: Feature): string => id[0].toUpperCase() + id.slice(1).replace('-', ' ');

const percentOf = (share: number): string => `${(100 * share).toFixed(share < 0.1 ? 1 : 0)} %`;

interface RowProps {
  icon: LucideIcon;
  name: string;
  detail: string;
  share: number;
  chosen: boolean;
  onChoose(): void;
  children?: ReactNode;
}

function Row({ icon: Icon, name, detail, share, chosen, onChoose, children }: RowProps): ReactElement {
  return (
    <div className="row">
      <button
        type="button"
        className="feature-row grow"
        aria-pressed={chosen}
        title="Show its points"
        onClick={onChoose}
      >
        <Icon size={16} aria-hidden />
        <span className="grow">
          {name}
          <small className="muted">{detail}</small>
        </span>
        <span className="muted">{percentOf(share)}</span>
      </button>
      {children}
    </div>
  );
}

interface TreeProps {
  project: OpenProject;
  fit: StoredFit;
  tree: Feature[];
  running: boolean;
}

/** Rebuilds the solid from a changed tree, looking for `find` more features, and keeps the trees before it for Undo. */
function useRebuild({ fit, tree }: TreeProps): {
  rebuild(change: () => Feature[], find?: number): void;
  undo?(): void;
} {
  const [past, setPast] = useState<{ latest?: StoredFit; trees: Feature[][] }>({ trees: [] });
  const trees = past.latest === fit ? past.trees : [];
  const run = async (change: () => Feature[], find: number, before: Feature[][]): Promise<void> => {
    const base = { faces: [], solid: true, features: change() };
    await fitOpenScan({ method: 'features', toleranceMm: fit.request.toleranceMm, base, settings: { find } });
    const latest = fitOf(useProject.getState().project);
    if (latest !== fit) setPast({ latest, trees: before });
  };
  const previous = trees.at(-1);
  return {
    rebuild: (change, find = 0) => void run(change, find, [...trees, tree]).catch(showError),
    undo: previous && (() => void run(() => previous, 0, trees.slice(0, -1)).catch(showError)),
  };
}

function Tree(props: TreeProps): ReactElement {
  const { project, fit, tree, running } = props;
  const [chosen, setChosen] = useState<string>();
  const { rebuild, undo } = useRebuild(props);
  const found = tree.findIndex(({ id }) => id === chosen);
  const place = chosen === '' ? UNEXPLAINED : found < 0 ? undefined : found;
  const shareOf = useFeaturePoints(project, tree, 3 * Math.max(fit.report.tolerance, fit.report.noise), place);
  const toggle = (id: string): void => setChosen(id === chosen ? undefined : id);
  const addCylinder = async (operation: Feature['operation']): Promise<void> => {
    const [point] =
      (await pickPoints({ prompt: `Click the centre of the ${operation === 'cut' ? 'hole' : 'boss'}` })) ?? [];
    if (!point) return;
    const grown = withCylinder(tree, operation, point);
    setChosen(grown[grown.length - 1].id);
    rebuild(() => grown);
  };
  const cannotGrow = running || !tree.every(isSolidFeature);
  return (
    <Section
      title="Features"
      action={
        <IconButton icon={Undo2} label="Undo the change of features" disabled={running || !undo} onClick={undo} />
      }
    >
      <ol className="feature-tree">
        {tree.map((feature, i) => (
          <li key={feature.id}>
            <Row
              icon={feature.operation === 'add' ? CirclePlus : CircleMinus}
              name={nameOf(feature)}
              detail={`${feature.operation === 'add' ? 'Adds' : 'Cuts'} · ${describeProfile(feature.profile)}`}
              share={shareOf(i)}
              chosen={i === place}
              onChoose={() => toggle(feature.id)}
            >
              <IconButton
                icon={Trash2}
                label={`Drop ${nameOf(feature)}`}
                disabled={running || tree.length === 1}
                onClick={() => rebuild(() => tree.toSpliced(i, 1))}
              />
            </Row>
            {i === place && (
              <FeatureNumbers
                key={numbersOf(feature)
                  .map(({ value }) => value)
                  .join()}
                feature={feature}
                disabled={running}
                onApply={(changes) =>
                  rebuild(() =>
                    changes.reduce((soFar, [key, value]) => changeNumber(soFar, feature.id, key, value), tree),
                  )
                }
              />
            )}
          </li>
        ))}
        <li>
          <Row
            icon={CircleDashed}
            name="Unexplained"
            detail="Points on no feature"
            share={shareOf(UNEXPLAINED)}
            chosen={place === UNEXPLAINED}
            onChoose={() => toggle('')}
          />
        </li>
      </ol>
      <div className="row wrap">
        <Button
          className="grow"
          icon={Search}
          disabled={cannotGrow}
          title="Recover one more feature from the unexplained points"
          onClick={() => rebuild(() => tree, 1)}
        >
          Find another
        </Button>
        <Button disabled={cannotGrow} onClick={() => void addCylinder('cut')}>
          Hole
        </Button>
        <Button disabled={cannotGrow} onClick={() => void addCylinder('add')}>
          Boss
        </Button>
      </div>
    </Section>
  );
}

/** The model's features, if it has any: each with its points and its numbers. */
export function FeatureTree({
  project,
  running,
}: {
  project: OpenProject;
  running: boolean;
}): ReactElement | undefined {
  const fit = fitOf(project);
  return fit?.model.features && <Tree project={project} fit={fit} tree={fit.model.features} running={running} />;
}
