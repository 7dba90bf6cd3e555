import { access, stat } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import type { SerialPort } from 'serialport';
import type { PortInfo } from '../../app/ports/found.ts';
import { lineSettings } from '../../app/ports/settings.ts';
import { UserError } from '../../protocols/kit/errors.ts';
import { codeOf } from '../files/file-error.ts';
import { loadNative, notSerial, serialError } from './cures.ts';
import type { Port, PortEvents, PortOptions } from './port.ts';
import { WRITE_TIMEOUT_MS, writeQueue } from './write-queue.ts';

type Binding = NonNullable<SerialPort['port']>;
// The library's own type for this is hidden by the `exports` of the package that holds it.
type Listed = { path: string; manufacturer?: string; serialNumber?: string; vendorId?: string; productId?: string };

const WATCHDOG_MS = 250;
/** A blocked write waits for about this much of the driver's buffer to go out. */
const DRIVER_BUFFER = 4096;
const SMALL_BACKLOG_MS = 30;
const UNPLUGGED = 'the port went away';

const load = async () => (await loadNative('serialport', () => import('serialport'))).SerialPort.binding;

export async function listSerial(): Promise<PortInfo[]> {
  const found: Listed[] = await (await load()).list().catch((error: unknown) => {
    if (codeOf(error) !== 'ENOENT') throw error;
    throw new UserError('Listing needs udevadm (the udev package). A port still opens when you type its path.');
  });
  return found.map(({ path, manufacturer, serialNumber, vendorId, productId }) => ({
    port: path,
    kind: 'serial',
    description: manufacturer ?? '',
    serialNumber,
    vendorId: vendorId ? parseInt(vendorId, 16) : undefined,
    productId: productId ? parseInt(productId, 16) : undefined,
  }));
}

async function openBinding(path: string, { settings = {}, link }: PortOptions): Promise<Binding> {
  const { baud, dataBits, parity, stopBits } = lineSettings(settings, link);
  if (process.platform !== 'win32') {
    if (parity === 'mark' || parity === 'space' || stopBits === 1.5) {
      throw new UserError(
        `Cannot open ${path}: mark and space parity and 1.5 stop bits work only on Windows. ` +
          'For mark parity or 1.5 stop bits, use 2 stop bits; for 7 bits with space parity, use 8 with none.',
      );
    }
    // The library would open a plain file and write into it.
    if ((await stat(path).catch(() => undefined))?.isCharacterDevice() === false) throw notSerial(path);
  }
  const binding = await load();
  const software = settings.flow === 'xon-xoff';
  const flow = { rtscts: settings.flow === 'rts-cts', xon: software, xoff: software };
  return binding
    .open({ path, baudRate: baud, dataBits, parity, stopBits, ...flow, hupcl: settings.reset ?? true })
    .catch((error: unknown) => Promise.reject(serialError(path, error)));
}

/** The library's poller forgets a waiting read when a write blocks, and the reverse. This keeps both in mind. */
function pollBothWays(binding: Binding): void {
  if (!('poller' in binding)) return;
  const { poller } = binding;
  const poll = poller.poll.bind(poller);
  const waiting = (event: string, flag: number) => (poller.listenerCount(event) > 0 ? flag : 0);
  poller.poll = (flags = 0) => poll(flags | waiting('readable', 1) | waiting('writable', 2));
}

export async function openSerial(path: string, options: PortOptions, events: PortEvents): Promise<Port> {
  const binding = await openBinding(path, options);
  pollBothWays(binding);
  let healthy = true;
  const lose = (reason: string) => {
    healthy = false;
    if (binding.isOpen) events.lost(reason);
  };

  async function readForever() {
    const buffer = Buffer.allocUnsafe(65_536);
    while (binding.isOpen) {
      const read = await binding.read(buffer, 0, buffer.length).catch(() => undefined);
      if (!read) return lose(UNPLUGGED);
      if (read.bytesRead > 0) events.data(buffer.subarray(0, read.bytesRead));
    }
  }
  void readForever();

  // A port unplugged while the event loop is busy reads zero bytes for ever, and the library retries without
  // a word. Asking the driver anything reveals it. macOS cannot tell the baud rate, but its path vanishes.
  const probe = () => (process.platform === 'darwin' ? access(path) : binding.getBaudRate());
  const watchdog = setInterval(() => probe().catch(() => lose(UNPLUGGED)), WATCHDOG_MS);

  const bufferMs = (DRIVER_BUFFER * 12 * 1000) / lineSettings(options.settings, options.link).baud;
  /** When all that was written will have left, going by the baud rate. */
  let idleAt = 0;
  return {
    async caughtUp() {
      const backlog = idleAt - performance.now();
      if (backlog < SMALL_BACKLOG_MS) return;
      // The driver knows better, but never answers while flow control holds the line.
      await Promise.race([binding.drain().catch(() => {}), sleep(backlog, undefined, { ref: false })]);
      idleAt = 0;
    },
    write: writeQueue({
      name: path,
      write(bytes) {
        idleAt = Math.max(idleAt, performance.now()) + (bytes.length * bufferMs) / DRIVER_BUFFER;
        return binding.write(Buffer.from(bytes));
      },
      stalled: lose,
      pieceSize: DRIVER_BUFFER / 4,
      timeoutMs: WRITE_TIMEOUT_MS + bufferMs,
    }),
    setSignals: ({ dtr, rts }) => binding.set({ dtr, rts, brk: false, cts: false, dsr: false }),
    async close() {
      clearInterval(watchdog);
      // Closing waits for unsent bytes, which a stalled port never sends.
      if (!healthy) await binding.flush().catch(() => {});
      await binding.close().catch(() => {});
    },
  };
}
