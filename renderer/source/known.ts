import type { ProtocolEntry } from '../../app/api/protocols.ts';
import type { PortList } from '../../app/ports/found.ts';
import { api } from '../host/connection.ts';
import { useAnswer } from '../host/poll.ts';

const PORTS_MS = 1000;
/** Plugins come and go. */
const PROTOCOLS_MS = 3000;

/** The devices that are plugged in, kept up to date while the caller is shown. */
export const usePorts = (): PortList | undefined => useAnswer(() => api.ports.list(), '', PORTS_MS).value;

export const useProtocols = (): ProtocolEntry[] => useAnswer(() => api.protocols.list(), '', PROTOCOLS_MS).value ?? [];
