import './notice.css';
import { CircleCheck, CircleX, Info, TriangleAlert } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';
import type { Quality } from '../../app/quality.ts';

const ICONS = { info: Info, good: CircleCheck, fair: TriangleAlert, poor: CircleX };
const GRADES = { good: 'Good', fair: 'Fair', poor: 'Poor' };

export function Notice({
  tone = 'info',
  title,
  children,
}: {
  tone?: keyof typeof ICONS;
  title?: string;
  children: ReactNode;
}): ReactElement {
  const Icon = ICONS[tone];
  return (
    <div className={`notice ${tone}`} role={tone === 'poor' ? 'alert' : 'status'}>
      <Icon size={16} aria-hidden />
      <div className="grow">
        {title && <strong>{title}</strong>}
        {children}
      </div>
    </div>
  );
}

/** `subject` is what was judged: "cloud" gives "Good cloud". */
export function QualityCard({ quality, subject }: { quality: Quality; subject: string }): ReactElement {
  return (
    <Notice tone={quality.grade} title={`${GRADES[quality.grade]} ${subject}`}>
      {[quality.summary, ...quality.advice].map((line) => (
        <p key={line}>{line}</p>
      ))}
    </Notice>
  );
}

export function GradeBadge({ grade }: { grade: Quality['grade'] }): ReactElement {
  return <span className={`badge ${grade}`}>{GRADES[grade]}</span>;
}
