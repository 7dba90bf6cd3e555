// A dryer bin with three sensor units, and the v3 hub in front of them. They work in bytes, as the firmware does.
import { concat, type Device, type Frame, u16leAt } from '../kit/index.ts';
import { ERROR_BLOCK, HUB_VERSION, PONG, READINGS_BLOCK } from './hub-replies.ts';
import { MAGIC_BYTES, startsLikeMagic } from './magic.ts';
import { CHANGE_ADDRESS, GENERAL, GET_CALIBRATION, MAX_READING, SET_CALIBRATION, TWO_MEANINGS } from './readings.ts';
import { readingFor } from './readings.ts';
import { CRC8 } from './unit.ts';

const little = (size: number, integer: number) => Array.from({ length: size }, (_, i) => (integer >> (8 * i)) & 0xff);

/** How many probes hang on each multipoint channel. */
const PROBES = [3, 2, 1, 0];

class Unit {
  private offset = -37;
  private nextProbe = 0;
  private requests = 0;

  constructor(
    public address: number,
    /** The codes that it has sensors for. */
    private readonly fitted: number[],
    private readonly humiditySensor: unknown,
  ) {}

  /** The data of its reply: none for a sensor that is not fitted, undefined where it stays silent. */
  answer(code: number, rest: Uint8Array): number[] | undefined {
    if (code === 63) return little(2, 3);
    if (code !== GET_CALIBRATION && code !== SET_CALIBRATION) return this.fitted.includes(code) ? this.read(code) : [];
    if (rest[0] !== 8 || !this.fitted.includes(8)) return undefined;
    if (code === SET_CALIBRATION) this.offset = u16leAt(rest, 1) | (u16leAt(rest, 3) << 16);
    return little(4, this.offset);
  }

  private read(code: number): number[] {
    const drift = Math.round(20 * Math.sin(this.address + this.requests++ / 5));
    const humidity = this.humiditySensor === 'sht75' ? 1500 : 4950;
    if (code === 1) return [...little(2, 7500 + drift), ...little(2, humidity - drift)];
    if (code === 2) return little(2, 1234 + drift);
    if (code === 3) return little(2, 1750 + drift);
    if (code === 6) return [...little(2, 480 + drift), 0, 0];
    if (code === 7) return little(2, 21059);
    if (code === 8) return little(4, 98_237 + this.offset);
    if (code === TWO_MEANINGS && !this.fitted.includes(15)) return little(4, 0x7fffffff + 62_000 + 10 * drift);
    if (code === 9) {
      this.nextProbe = 0;
      return [1];
    }
    const channel = (code - 10) % 4;
    const probe = this.nextProbe++;
    if (probe >= PROBES[channel]) return Array<number>(code < 14 ? 2 : 8).fill(0xff);
    if (code < 14) return little(2, 401 + 24 * probe + drift);
    const rom = Uint8Array.of(0x28, 0xc3 + probe, 0xb2 + channel, 0xa1, 0x04, 0, 0);
    return [...rom, CRC8.compute(rom)];
  }
}

const MULTIPOINT = [9, 10, 11, 12, 13, 15, 16, 17];
const dryerBin = ({ options }: Device) =>
  [[1, 2, 3, 6, 7, 8, TWO_MEANINGS, ...MULTIPOINT.slice(0, 5)], [TWO_MEANINGS, ...MULTIPOINT], [1]].map(
    (fitted, index) => new Unit(index + 1, fitted, options.humiditySensor),
  );

export function simulateUnits(device: Device): void {
  const units = dryerBin(device);
  device.onOther(({ status, from, wire }) => {
    if (status !== 'ok' || from !== 'host') return;
    const [address, code] = [u16leAt(wire, 4), wire[6]];
    if (code === CHANGE_ADDRESS) {
      if (address === 0) for (const unit of units) unit.address = u16leAt(wire, 7);
      return;
    }
    const data = units.find((unit) => unit.address === address)?.answer(code, wire.subarray(7));
    if (!data) return;
    const reply = concat([wire.subarray(0, 7), [data.length], data]);
    device.sendBytes(concat([reply, [CRC8.compute(reply)]]));
  });
}

const DIRECT_CODES = [1, 2, 3, 6, 7];
const [BAD_COUNT, TOO_LARGE, TIMED_OUT, UNSUPPORTED, WRONG_SIZE, BAD_MAGIC, NOT_FITTED] = [2, 3, 4, 5, 7, 8, 10];
/** The real hub repeats the code where the spec has index 0. */
const refusal = (error: number) => [ERROR_BLOCK, 1, error, error];

export function simulateHub(device: Device): void {
  const units = dryerBin(device);
  const serial = device.options.hubLink === 'serial';

  function gather(code: number, size: number, port: number, addresses: number[], rest: Uint8Array): number[] {
    const errors: number[] = [];
    const data = addresses.flatMap((address, index) => {
      const read = port === 1 ? units.find((unit) => unit.address === address)?.answer(code, rest) : undefined;
      if (read?.length === size) return read;
      errors.push(!read ? TIMED_OUT : read.length === 0 ? NOT_FITTED : WRONG_SIZE, index + 1);
      return Array<number>(size).fill(0);
    });
    const errorBlock = errors.length > 0 ? [ERROR_BLOCK, errors.length / 2, ...errors] : [];
    return [...errorBlock, READINGS_BLOCK, (data.length + 1) & 0xff, code, addresses.length, ...data];
  }

  function answer({ wire, values, status }: Frame): number[] {
    if (wire.length <= MAGIC_BYTES.length || !startsLikeMagic(wire, 0, wire.length)) return refusal(BAD_MAGIC);
    if (status !== 'ok') return refusal((values.replySize as number) > MAX_READING ? TOO_LARGE : BAD_COUNT);
    const [command, inner, size] = wire.subarray(4);
    const [port, addresses] = [values.port as number, values.addresses as number[]];
    const named = wire.subarray(5, 6);
    if (command === 130) return [PONG, ...little(2, u16leAt(wire, 5) + 1)];
    if (command === 150) return [HUB_VERSION, ...little(2, 4)];
    if (command === GENERAL) return gather(inner, size, port, addresses, new Uint8Array());
    if (command === GET_CALIBRATION) return gather(command, size, port, addresses, named);
    if (command === SET_CALIBRATION)
      return gather(command, size, port, [values.address as number], concat([named, wire.subarray(10)]));
    if (!DIRECT_CODES.includes(command)) return refusal(UNSUPPORTED);
    return gather(command, readingFor(command)!.size, port, addresses, named);
  }

  device.onOther((frame) => {
    if (serial && frame.status === 'noise') return;
    const reply = answer(frame);
    device.sendBytes(concat([serial ? little(2, reply.length + 2) : [], reply]));
  });
}
