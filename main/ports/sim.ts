import { messageOf, nameKey } from '../../protocols/kit/errors.ts';
import { runSimulator } from '../../protocols/kit/index.ts';
import { protocolById } from '../plugins/registry.ts';
import type { Port, PortEvents, PortOptions } from './port.ts';

export async function openSim(id: string, { chosen }: PortOptions, events: PortEvents): Promise<Port> {
  const protocol = chosen && nameKey(chosen.protocol.id) === nameKey(id) ? chosen.protocol : await protocolById(id);
  const options = protocol.options(protocol === chosen?.protocol ? chosen.options : {});
  let open = true;
  // As on a wire, nothing arrives while `open` or `write` is still running.
  const later = (work: () => void) => void setImmediate(() => open && work());
  const device = runSimulator(protocol, options, {
    write: (bytes) => later(() => events.data(bytes)),
    onError: (error) => later(() => events.lost(`the simulated device failed: ${messageOf(error)}`)),
  });
  return {
    async write(bytes, onStart) {
      onStart?.();
      device.receive(bytes.slice());
    },
    async close() {
      open = false;
      device.stop();
    },
  };
}
