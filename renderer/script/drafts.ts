// The editor's text for each protocol. The service keeps it in the user's folder.
import { useEffect } from 'react';
import { create } from 'zustand';
import type { ProtocolInfo } from '../../protocols/kit/shapes.ts';
import { attempt } from '../controls/toast.tsx';
import { samplesOf } from '../editor/CodePane.tsx';
import { api } from '../host/connection.ts';
import { starter } from './starter.ts';

/** Each is named after its protocol. */
export const EXAMPLES = samplesOf(
  import.meta.glob<string>('../../fixtures/scripts/*.ts', { query: '?raw', import: 'default', eager: true }),
);

const useDrafts = create<Record<string, string | undefined>>(() => ({}));

export const currentDraft = (protocol: string): string | undefined => useDrafts.getState()[protocol];

export function setDraft(protocol: string, text: string): void {
  useDrafts.setState({ [protocol]: text });
  void attempt(() => api.scripts.keepDraft({ protocol, text }));
}

/** Undefined until it has arrived. */
export function useDraft(protocol: ProtocolInfo): string | undefined {
  const { id } = protocol;
  useEffect(() => {
    void attempt(async () => {
      const text = (await api.scripts.draft({ protocol: id })) ?? starter(protocol);
      useDrafts.setState((drafts) => ({ [id]: drafts[id] ?? text }));
    });
  }, [id, protocol]);
  return useDrafts((drafts) => drafts[id]);
}
