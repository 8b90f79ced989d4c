import { Slice } from 'lucide-react';
import { type ReactElement, useEffect } from 'react';
import { sectionRows } from '../../../app/metrology/readout.ts';
import { SectionExport } from '../../features/section-export.tsx';
import { fitOf } from '../../fitting/model.ts';
import type { OpenProject } from '../../tools/project.ts';
import { Button } from '../../ui/button.tsx';
import { Section } from '../../ui/panel.tsx';
import { useDisplay } from '../../viewport/display.ts';
import { showSection, useSectionCut } from '../../viewport/section.ts';
import { Rows } from './rows.tsx';

export function SectionTab({ project }: { project: OpenProject }): ReactElement {
  const plane = useDisplay(({ section }) => section);
  const cut = useSectionCut();
  useEffect(() => {
    const wasShown = useDisplay.getState().section !== undefined;
    showSection(true);
    return () => void (wasShown || showSection(false));
  }, []);
  if (!plane) {
    return (
      <Button icon={Slice} onClick={() => showSection(true)}>
        Show the section plane
      </Button>
    );
  }
  return (
    <Section title="Section">
      <p className="muted">Move the plane with its controls in the viewport.</p>
      {!fitOf(project) && <p>A section’s dimensions need a model.</p>}
      {cut &&
        (cut.perimeter > 0 ? (
          <Rows rows={sectionRows(cut, project.settings.unit)} />
        ) : (
          <p>The plane misses the model.</p>
        ))}
      <SectionExport project={project} plane={plane} />
    </Section>
  );
}
