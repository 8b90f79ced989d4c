import { Bug } from 'lucide-react';
import { Component, type ReactNode } from 'react';
import { messageOf } from '../../app/errors.ts';
import { Button } from '../ui/button.tsx';
import { EmptyState } from '../ui/panel.tsx';

/** Keeps a fault in one part of the window from blanking the rest, and Stop with it. */
export class ErrorBoundary extends Component<{ children: ReactNode }, { fault?: string }> {
  override state: { fault?: string } = {};

  static getDerivedStateFromError(error: unknown): { fault: string } {
    return { fault: messageOf(error) };
  }

  override render(): ReactNode {
    if (this.state.fault === undefined) return this.props.children;
    return (
      <EmptyState icon={Bug} title="This part could not be shown" text={`${this.state.fault} Nothing was lost.`}>
        <Button onClick={() => this.setState({ fault: undefined })}>Try again</Button>
      </EmptyState>
    );
  }
}
