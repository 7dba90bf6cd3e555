// A sensor box with every sensor, a clock, relays, a radio, and someone at its remote control.
import { type Device, fromLatin1, toHex, type Values } from '../kit/index.ts';
import { messageOf, packetsIn, readings } from './messages.ts';
import { type Packet, PACKETS, SENSORS, TYPES } from './packets.ts';
import { SECONDS_A_DAY } from './values.ts';

/** The version that makes a card poll the later sensors too. */
const VERSION = 0x1005;
/** Each reading's middle, and how far it swings. */
const WEATHER: Record<string, [number, number]> = {
  luminance: [320, 40],
  temperature: [22, 2],
  humidity: [48, 5],
  temperature2: [35, 3],
  pm10: [34, 6],
  pm25: [18, 4],
  pm03To25: [15, 4],
  pm25To10: [16, 3],
  windSpeed: [4, 2],
  windDirection: [225, 20],
  noiseLevel: [52, 6],
  airPressure: [1013, 1],
};
const KEYS = ['CH Down', 'VOL Right', 'CH Up', 'VOL Left'];

const packetNamed = (name: string) => PACKETS.find((packet) => packet.name === name)!;

export function simulate(device: Device): void {
  let uptime = 0;
  let clockAtStart = 12 * 3600;
  let relays = 0;
  const radio = { address: 1, channel: 23 };
  const send = (packet: Packet, values: Values) => device.send(messageOf(packet), { version: VERSION, ...values });

  function measure({ reply }: Packet): Values {
    const [name] = Object.keys(reply!.data);
    const [middle, swing] = WEATHER[name];
    return { [name]: Number((middle + swing * Math.sin(uptime / 10)).toFixed(name.startsWith('pm') ? 0 : 1)) };
  }

  /** Carries a packet out, and returns the data of its reply. */
  function obey(packet: Packet, values: Values): Values {
    switch (packet.name) {
      case 'UART send data':
        return { data: values.data };
      case 'Set time':
        clockAtStart = Math.abs(values.seconds as number) - uptime;
        break;
      case 'Get time':
        return { seconds: (clockAtStart + uptime) % SECONDS_A_DAY };
      case 'RF ask status':
        return radio;
      case 'RF set address':
        radio.address = values.address as number;
        break;
      case 'RF set channel':
        radio.channel = values.channel as number;
        break;
      case 'RF send data':
        device.after(100, () => send(packetNamed('RF receive data'), { address: values.address, data: values.data }));
        break;
      case 'Set relays':
        relays = values.relays as number;
        break;
      case 'Read relays':
        return { relays };
      case 'Ask device information':
        return { data: toHex(fromLatin1('Buslens sensor box')) };
    }
    return {};
  }

  device.onOther((frame) => {
    if (frame.status !== 'ok' || frame.from === 'device') return;
    const asked: Packet[] = [];
    for (const { packet, values } of packetsIn(frame, 'host')) {
      if (!packet || packet.from === 'device') continue;
      if (SENSORS.includes(packet)) asked.push(packet);
      else {
        const data = obey(packet, values);
        if (packet.reply) send(packet.reply, data);
      }
    }
    // Each sensor is read once, so the answer always fits a frame.
    const sensors = [...new Set(asked)];
    const packets = sensors.map((each) => ({ type: TYPES[each.type], ...measure(each) }));
    if (sensors.length > 1) device.send(readings, { version: VERSION, packets });
    else if (sensors.length === 1) send(sensors[0].reply!, measure(sensors[0]));
  });

  device.every(1000, () => {
    uptime++;
    if (uptime % 15 === 0) send(packetNamed('Program switching'), { program: (uptime / 15) % 4 });
    else if (uptime % 3 === 0) send(packetNamed('Remote control'), { key: KEYS[(uptime / 3) % KEYS.length] });
  });
}
