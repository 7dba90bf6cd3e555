// TCP and UDP over IPv4 and IPv6, in the link layers that a PC captures.
import type { Dir } from '../../../protocols/kit/link.ts';
import type { Channel } from '../conversations.ts';
import type { Intake } from '../intake.ts';
import { type Datagram, Fragments, readIp, TCP, UDP } from './ip.ts';
import { type Interface, type LinkReader, type Packet, reportDamage, reportMissing } from './link.ts';
import { TcpStream } from './tcp-stream.ts';

const IP_TYPES = [0x0800, 0x86dd];
const VLAN_TYPES = [0x8100, 0x88a8, 0x9100];
const SYN = 0x02;
const RST = 0x04;
const ACK = 0x10;

/** Where the IP header begins, or -1 if the packet holds something else. */
type FindIp = (packet: Packet) => number;

const afterEtherType =
  (typeAt: number, size: number): FindIp =>
  ({ view, at, end }) => {
    if (at + size > end) return -1;
    let type = view.getUint16(at + typeAt);
    for (at += size; VLAN_TYPES.includes(type) && at + 4 <= end; at += 4) type = view.getUint16(at + 2);
    return IP_TYPES.includes(type) ? at : -1;
  };
const loopback: FindIp = ({ at }) => at + 4;
const bare: FindIp = ({ at }) => at;

const LINKS: Record<number, FindIp> = {
  0: loopback,
  1: afterEtherType(12, 14), // Ethernet
  12: bare,
  101: bare,
  108: loopback,
  113: afterEtherType(14, 16), // Linux cooked
  228: bare,
  229: bare,
  276: afterEtherType(0, 20), // Linux cooked, version 2
};

interface Flow {
  client: string;
  server: string;
  channel?: Channel;
  streams?: Record<Dir, TcpStream>;
}

// One connection may be seen on several interfaces, so they share their flows.
const flowsOf = new WeakMap<Intake, Map<string, Flow>>();

/** Servers listen on well-known ports and clients pick high ones; between equals, the client speaks first. */
const portRank = (port: number): number => (port < 1024 ? 0 : port < 32768 ? 1 : 2);

export function networkLink(out: Intake, face: Interface): LinkReader | undefined {
  const findIp = LINKS[face.linkType];
  if (!findIp) return undefined;
  const flows = flowsOf.get(out) ?? new Map<string, Flow>();
  flowsOf.set(out, flows);
  const fragments = new Fragments();

  function transport(packet: Packet, { protocol, source, target, body, missing }: Datagram): void {
    const kind = protocol === TCP ? 'TCP' : 'UDP';
    const header = protocol === TCP ? (body[12] >> 4) * 4 : 8;
    if (body.length < header || (protocol === TCP && header < 20)) return reportDamage(out, packet, kind);
    const view = new DataView(body.buffer, body.byteOffset, header);
    const from = `${source}:${view.getUint16(0)}`;
    const to = `${target}:${view.getUint16(2)}`;
    const flags = protocol === TCP ? body[13] : 0;
    const key = from < to ? `${kind} ${from} ${to}` : `${kind} ${to} ${from}`;
    let flow = flows.get(key);
    if (!flow) {
      const fromClient = flags & SYN ? !(flags & ACK) : portRank(view.getUint16(0)) >= portRank(view.getUint16(2));
      flows.set(key, (flow = fromClient ? { client: from, server: to } : { client: to, server: from }));
    }
    const { client, server } = flow;
    const dir = from === client ? 'tx' : 'rx';
    const payload = body.subarray(header, flags & RST ? header : body.length);
    if (payload.length + missing > 0) {
      flow.channel ??= out.conversations.channel(
        `${kind.toLowerCase()}:${client}-${server}`,
        `${kind} ${client} to ${server}`,
      );
      flow.channel.conversation.bytes += payload.length;
    }
    if (flow.channel && !flow.channel.wanted) return;
    if (protocol === UDP) {
      out.add(packet.time, dir, payload);
      if (missing > 0) reportMissing(out, packet, dir, missing);
      return;
    }
    const streams = (flow.streams ??= { tx: new TcpStream(out, 'tx'), rx: new TcpStream(out, 'rx') });
    const sequence = view.getUint32(4) + (flags & SYN ? 1 : 0);
    if (flags & SYN) streams[dir].open(sequence, packet.time);
    if (flags & ACK) streams[dir === 'tx' ? 'rx' : 'tx'].acknowledge(view.getUint32(8));
    if (payload.length + missing > 0)
      streams[dir].add({ sequence, payload, missing, time: packet.time, number: packet.number });
  }

  return {
    packet(packet) {
      const at = findIp(packet);
      if (at < 0) return;
      const part = readIp(packet.bytes.subarray(at, packet.end));
      if (!part) return reportDamage(out, packet, 'IP');
      if (part.protocol !== TCP && part.protocol !== UDP) return;
      const datagram = fragments.join(part);
      if (datagram) transport(packet, datagram);
    },
    end() {
      for (const { streams } of flows.values()) {
        streams?.tx.flush();
        streams?.rx.flush();
      }
      if (fragments.incomplete > 0)
        out.warn(`IP datagrams skipped because a fragment is missing: ${fragments.incomplete}.`);
    },
  };
}
