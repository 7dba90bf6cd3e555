import type { PortSettings } from '../../app/ports/settings.ts';
import type { PortState } from '../../app/ports/source.ts';
import { messageOf, UsageError } from '../../protocols/kit/errors.ts';
import { type Options, type Protocol, runSimulator } from '../../protocols/kit/index.ts';
import type { Peer } from '../ports/port.ts';
import { LastingPort } from './lasting-port.ts';

/** UDP clients never say goodbye, so the oldest is forgotten. */
const MAX_CLIENTS = 256;

export interface PlayOptions {
  options: Options;
  settings?: PortSettings;
  onNotice(text: string): void;
}

/**
 * Plays a protocol's simulated device on a port. The clients of a listener share one device: each gets the replies
 * to its own requests, and all hear what it says unasked.
 */
export async function playDevice(
  protocol: Protocol,
  spelling: string,
  { options, settings, onNotice }: PlayOptions,
): Promise<{ state(): PortState; close(): Promise<void> }> {
  const clients = new Map<string, Peer>();
  /** What the device says as it starts. It is said again to each TCP client and after each reconnection. */
  const greeting: Uint8Array[] = [];
  let started = false;

  const port = new LastingPort(
    spelling,
    { settings, link: protocol.link },
    {
      data(bytes, from) {
        if (from && !clients.has(from.name)) welcome(from);
        device.receive(new Uint8Array(bytes), from?.name);
      },
      joined: welcome,
      left: ({ name }) => forget(name),
      back: greetWire,
      notice: onNotice,
    },
  );
  if (port.kind === 'sim') throw new UsageError(`${spelling} is a simulated device already. Give a real port.`);
  const listens = port.kind.endsWith('-listen');

  // A device talks whether or not anyone hears it, and a lost port is reported by itself.
  const say = (to: Pick<Peer, 'write'> | undefined, bytes: Uint8Array) => void to?.write(bytes).catch(() => {});

  function greetWire(): void {
    if (!listens) for (const bytes of greeting) say(port, bytes);
  }

  function welcome(client: Peer): void {
    if (clients.size >= MAX_CLIENTS) forget([...clients.keys()][0]);
    clients.set(client.name, client);
    if (port.kind === 'tcp-listen') for (const bytes of greeting) say(client, bytes);
  }

  function forget(name: string): void {
    clients.delete(name);
    device.forget(name);
  }

  const device = runSimulator(protocol, options, {
    write(bytes, host) {
      if (!started) greeting.push(bytes);
      else if (host) say(clients.get(host), bytes);
      else for (const to of listens ? clients.values() : [port]) say(to, bytes);
    },
    onError: (error) => onNotice(`The simulated device failed: ${messageOf(error)}`),
  });
  started = true;

  const close = () => {
    device.stop();
    return port.close();
  };
  await port.open().catch((error) => close().then(() => Promise.reject(error)));
  greetWire();
  return { state: () => port.state, close };
}
