import './station/no-eval.ts';
import './ui/theme.css';
import { createRoot } from 'react-dom/client';
import { Shell } from './shell/shell.tsx';

createRoot(document.getElementById('root') as HTMLElement).render(<Shell />);
