import { useEffect, useEffectEvent } from 'react';
import { create } from 'zustand';
import type { Contract, Events } from '../../app/contract/contract.ts';
import type { InputOf, OutputOf, PreviewOf } from '../../app/contract/define.ts';
import type { HostInfo } from '../../app/contract/host.ts';
import { deliverUpdate, type JobUpdate, type Watcher } from '../../app/parallel/job.ts';
import { Peer } from '../../app/parallel/peer.ts';
import { linkToStation } from './link.ts';

const peer = new Peer(linkToStation());
const listeners = new Set<{ name: string; listen(value: never): void }>();

/** `lost` says why the station can no longer be reached. */
export const useHost = create<{ info?: HostInfo; lost?: string }>(() => ({}));

peer.onClose = (reason) => useHost.setState({ lost: reason.message });
peer.onEvent = (name, value) => {
  for (const listener of [...listeners]) if (listener.name === name) listener.listen(value as never);
};

export function call<Name extends keyof Contract>(
  name: Name,
  input: InputOf<Contract[Name]>,
  watcher: Watcher<PreviewOf<Contract[Name]>> = {},
): Promise<OutputOf<Contract[Name]>> {
  const onUpdate = (update: unknown): void => deliverUpdate(watcher, update as JobUpdate<PreviewOf<Contract[Name]>>);
  return peer.call(name, input, { signal: watcher.signal, onUpdate }) as Promise<OutputOf<Contract[Name]>>;
}

/** Returns a function that stops listening. */
export function onEvent<Name extends keyof Events>(name: Name, listen: (value: Events[Name]) => void): () => void {
  const listener = { name, listen };
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

export function useStationEvent<Name extends keyof Events>(name: Name, listen: (value: Events[Name]) => void): void {
  const latest = useEffectEvent(listen);
  useEffect(() => onEvent(name, (value) => latest(value)), [name]);
}

// A failure here is the link's, which `lost` reports.
call('host.info', {}).then(
  (info) => useHost.setState({ info }),
  () => {},
);
