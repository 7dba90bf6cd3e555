import type { PortAddress } from '../../app/ports/address.ts';
import { openHid } from './hid.ts';
import type { Port, PortEvents, PortOptions } from './port.ts';
import { openSerial } from './serial.ts';
import { openSim } from './sim.ts';
import { listenTcp, openTcp } from './tcp.ts';
import { openUdp } from './udp.ts';
import { openUsb } from './usb.ts';

/** Opens a port of any kind, or rejects with the cause and the cure. `again` marks a try to reopen a lost one. */
export async function openPort(
  address: PortAddress,
  options: PortOptions,
  events: PortEvents,
  again = false,
): Promise<Port> {
  switch (address.kind) {
    case 'serial':
      return openSerial(address.path, options, events);
    case 'hid':
      return openHid(address, options, events);
    case 'usb':
      return openUsb(address, options, events);
    case 'tcp':
      return openTcp(address, again, events);
    case 'tcp-listen':
      return listenTcp(address, events);
    case 'udp':
    case 'udp-listen':
      return openUdp(address, options, events);
    case 'sim':
      return openSim(address.protocol, options, events);
  }
}
