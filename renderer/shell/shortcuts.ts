import { useEffect, useEffectEvent } from 'react';
import { create } from 'zustand';
import type { MenuAction } from '../../app/contract/host.ts';

export interface Shortcut {
  /** Such as `F`, `Delete`, `Space`, `Alt+1` or `Mod+Shift+Z`. Mod is Ctrl, or ⌘ on a Mac. */
  keys: string;
  /** For the help sheet. */
  label: string;
  group: string;
  /** The item of Electron's menu that does the same. */
  menu?: MenuAction;
  enabled?: boolean;
}

interface Registered extends Shortcut {
  run(): void;
}

export const useShortcuts = create<{ shortcuts: Registered[] }>(() => ({ shortcuts: [] }));

/** Binds keys while the component is mounted, and lists them on the help sheet. The latest binding wins. */
export function useShortcut({ keys, label, group, menu, enabled = true }: Shortcut, action: () => void): void {
  const run = useEffectEvent(action);
  useEffect(() => {
    const shortcut: Registered = { keys, label, group, menu, enabled, run: () => run() };
    useShortcuts.setState(({ shortcuts }) => ({ shortcuts: [...shortcuts, shortcut] }));
    return () =>
      useShortcuts.setState(({ shortcuts }) => ({ shortcuts: shortcuts.filter((other) => other !== shortcut) }));
  }, [keys, label, group, menu, enabled]);
}

function runLatest(matches: (shortcut: Shortcut) => boolean): boolean {
  const shortcut = useShortcuts.getState().shortcuts.findLast((candidate) => candidate.enabled && matches(candidate));
  shortcut?.run();
  return shortcut !== undefined;
}

function keysOf(event: KeyboardEvent): string {
  // With Alt, a Mac reports the accented letter that the key would type.
  const key = (event.altKey && /^(?:Digit|Key)(.)$/.exec(event.code)?.[1]) || (event.key === ' ' ? 'Space' : event.key);
  const shifted = event.shiftKey && /^[a-z]/i.test(key);
  return `${event.ctrlKey || event.metaKey ? 'Mod+' : ''}${event.altKey ? 'Alt+' : ''}${shifted ? 'Shift+' : ''}${key.length === 1 ? key.toUpperCase() : key}`;
}

const TYPING = 'input:not([type=checkbox], [type=radio], [type=range]), textarea, select';

/** Keys that the focused control needs for itself. */
function belongsTo(target: Element, keys: string): boolean {
  if (target.closest('dialog')) return true;
  if (target.matches(TYPING)) return !/^(Alt\+\d|Mod\+[^ACVXYZS]|F\d|Escape)/.test(keys);
  return /^(Space|Enter|Arrow)/.test(keys) && target.matches('button, summary, a, input');
}

export function handleKey(event: KeyboardEvent): void {
  const keys = keysOf(event);
  if (event.defaultPrevented || (event.target instanceof Element && belongsTo(event.target, keys))) return;
  if (runLatest((shortcut) => shortcut.keys === keys)) event.preventDefault();
}

export function handleMenu(action: MenuAction): void {
  // In a text field, the menu's Undo and Redo are the field's own.
  if ((action === 'undo' || action === 'redo') && document.activeElement?.matches(TYPING)) return;
  runLatest((shortcut) => shortcut.menu === action);
}

export const displayKeys = (keys: string): string[] =>
  keys.split(/\+(?=.)/).map((key) => (key === 'Mod' ? (navigator.platform.startsWith('Mac') ? '⌘' : 'Ctrl') : key));
