import { parsePort, type PortKind } from '../../app/ports/address.ts';
import type { Source, SourceMode } from '../../app/ports/source.ts';
import type { Link } from '../../protocols/kit/link.ts';

/** Each mode's name, what it does, and the names of its ports. */
export const MODES: Record<SourceMode, { label: string; help: string; ports: string[] }> = {
  port: { label: 'Send and receive', help: 'Nothing is sent until you send it.', ports: ['Port'] },
  listen: { label: 'Listen only', help: 'The port cannot transmit, whatever is clicked.', ports: ['Port'] },
  taps: {
    label: 'Two taps',
    help: 'Two receive-only ports, one on each wire, merged into one conversation.',
    ports: ['Host tap (tx)', 'Device tap (rx)'],
  },
  bridge: {
    label: 'Bridge',
    help: 'Sits between a host program and its device, forwards both ways and records both.',
    ports: ['Host side', 'Device side'],
  },
};

/** The kinds of a source's ports. One that is empty or half typed counts as serial. */
export const kindsOf = ({ ports }: Source, link?: Link): PortKind[] =>
  ports.map((port) => {
    try {
      return parsePort(port, link).kind;
    } catch {
      return (/^(tcp|udp)(-listen)?(?=:)|^(hid|usb|sim)(?=:)/.exec(port)?.[0] as PortKind | undefined) ?? 'serial';
    }
  });
