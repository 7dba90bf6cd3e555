// A System Server with a tracker and three Arduinos, the last of which is offline.
import type { Device, Frame, Message } from '../kit/index.ts';
import { CHANNELS, type Levels, levelsAfter } from './fields.ts';
import { FIRST_ARDUINO } from './header.ts';
import * as commands from './messages.ts';

const TICK_MS = 100;
const MARKERS = 4;

interface Tile {
  deviceId: number;
  online: boolean;
  /** A fade runs from `from` to `to`, and has done `ticks` of its `length`. */
  from: Levels;
  to: Levels;
  ticks: number;
  length: number;
}

function levelsOf({ from, to, ticks, length }: Tile): Levels {
  const done = ticks >= length ? 1 : ticks / length;
  const level = (name: string) => Math.round((from[name] ?? 0) * (1 - done) + (to[name] ?? 0) * done);
  return Object.fromEntries(CHANNELS.map(({ name }) => [name, level(name)]));
}

export function simulate(device: Device): void {
  const { ok, err, status, devsStatus, devsStatusAll, locationStatus } = commands;
  const tiles = [true, true, false].map((online, i): Tile => ({
    deviceId: FIRST_ARDUINO + i,
    online,
    from: {},
    to: {},
    ticks: 0,
    length: 0,
  }));
  let localizing = false;
  let travelled = 0;

  const addressed = ({ values: { destination } }: Frame) =>
    tiles.filter(({ deviceId, online }) => online && (destination === deviceId || destination === 'All devices'));
  const statusOf = ({ deviceId, online }: Tile) => ({
    deviceId,
    deviceStatus: online ? ('Online and responsive' as const) : ('Offline' as const),
  });

  for (const [command, change] of commands.LED_CHANGES) {
    device.on(command!, (values, frame) => {
      const chosen = addressed(frame);
      const length = command === commands.set ? 0 : (Number(values.duration ?? 0) * 1000) / TICK_MS;
      for (const tile of chosen) {
        Object.assign(tile, { from: levelsOf(tile), to: levelsAfter(tile.to, values, change), ticks: 0, length });
      }
      device.send(chosen.length > 0 ? ok : err);
    });
  }
  device.on(status.query, (_, frame) => {
    const [tile] = addressed(frame);
    if (!tile) return device.send(err);
    device.send(ok, { expectedResponse: 'Wait Response' });
    device.send(status.update, levelsOf(tile));
  });
  device.on(commands.ping, (_, frame) => device.send(addressed(frame).length > 0 ? ok : err));

  const acknowledged: Message[] = [commands.hello, commands.online, commands.dmx];
  for (const command of acknowledged) device.on(command, () => device.send(ok));
  device.on(commands.askIfReady, () => device.send(commands.systemReady));
  device.on(commands.localization, ({ state }) => {
    if (typeof state === 'number') return device.send(err);
    localizing = state === 'ON';
    device.send(ok);
  });
  device.on(devsStatus.query, () => device.send(devsStatus.update, { devices: tiles.map(statusOf) }));
  device.on(devsStatusAll.query, () => {
    const devices = tiles.map((tile, i) => ({ ...statusOf(tile), xMin: i, xMax: i + 1, yMin: 0, yMax: 1 }));
    device.send(devsStatusAll.update, { devices });
  });
  device.on(locationStatus.query, ({ markerId }) => {
    if (markerId >= MARKERS) return device.send(err);
    device.send(locationStatus.update, { markerId, x: ((travelled + 50 * markerId) % 300) / 100, y: 0.5, z: 1.25 });
  });
  device.onOther((frame) => {
    if (frame.status === 'ok' ? frame.message?.replies : frame.status !== 'noise') device.send(err);
  });

  device.every(TICK_MS, () => {
    if (localizing) travelled++;
    for (const tile of tiles) tile.ticks++;
  });
}
