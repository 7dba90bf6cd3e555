// What the simulated stick hears: a rocker, a window contact and a temperature sensor.
import type { Values } from '../../kit/index.ts';
import { radioErp2 } from '../erp2.ts';
import { BROADCAST } from '../fields.ts';
import { radio, radioSubTel } from '../radio.ts';
import type { Filter, Stick } from './stick.ts';

const ROCKER = { rorg: 0xf6, sender: 0x00298979, rssi: -55 };
const CONTACT = { rorg: 0xd5, sender: 0x01825dab, rssi: -74 };
export const THERMOMETER = { rorg: 0xa5, sender: 0x0181b744, rssi: -45 };
type Sensor = typeof ROCKER;

/** A5-02-05, by EnOcean. */
const TEACH_IN = { db3: 0x08, db2: 0x28, db1: 0x0b, db0: 0x80 };
const BUTTONS = [
  ['AI', 'buttonAi'],
  ['A0', 'buttonA0'],
  ['BI', 'buttonBi'],
  ['B0', 'buttonB0'],
];
const STEP_MS = 250;
const MATURITY_MS = 100;

function lets({ filterType, filterValue, filterKind }: Filter, { rorg, sender, rssi }: Sensor): boolean {
  const compared = filterType === 'Device ID' ? sender : filterType === 'Choice' ? rorg : BROADCAST;
  const matches = filterType === 'dBm' ? -rssi > filterValue : compared === filterValue;
  return matches === (filterKind === 'apply');
}

function passes({ settings }: Stick, sensor: Sensor): boolean {
  const filters = settings.filters.filter(({ filterKind }) => filterKind === 'apply' || filterKind === 'blocks');
  if (!settings.filtering || filters.length === 0) return true;
  return filters[settings.needsAllFilters ? 'every' : 'some']((filter) => lets(filter, sensor));
}

export function listen(stick: Stick): void {
  const { device } = stick;
  let step = 0;

  function report({ rorg, ...sensor }: Sensor, payload: Values): void {
    const { erp2, reportsSubTelegrams } = stick.settings;
    const heard = { ...sensor, ...payload, subTelNum: 1 };
    if (erp2)
      return device.send(radioErp2, {
        ...heard,
        telegramType: [ROCKER, CONTACT, THERMOMETER].findIndex((each) => each.rorg === rorg),
      });
    if (!reportsSubTelegrams) return device.send(radio, { ...heard, rorg });
    const subTelegrams = [0, 6, 25].map((tick, index) => ({ tick, subRssi: sensor.rssi - 2 * index }));
    device.send(radioSubTel, { ...heard, rorg, subTelNum: 3, timestamp: (step * STEP_MS) % 0x10000, subTelegrams });
  }

  /** The payload is made late, since it depends on the radio protocol in use by then. */
  function hear(sensor: Sensor, payload: () => Values): void {
    const pass = () => void (!stick.asleep && passes(stick, sensor) && report(sensor, payload()));
    if (stick.settings.waitsForMaturity) device.after(MATURITY_MS, pass);
    else pass();
  }

  device.every(STEP_MS, () => {
    const round = Math.floor(step / 16);
    const [button, erp2Button] = BUTTONS[round % BUTTONS.length];
    const celsius = 21 + 1.5 * Math.sin(step / 40);
    // The sensor's learn button is pressed first, and again now and then for whoever listens in later.
    if (step % 120 === 0) hear(THERMOMETER, () => TEACH_IN);
    if (step % 8 === 1) hear(THERMOMETER, () => ({ db1: Math.round(255 - (celsius * 255) / 40) }));
    if (step % 16 === 2) hear(ROCKER, () => (stick.settings.erp2 ? { [erp2Button]: true } : { button }));
    if (step % 16 === 3) hear(ROCKER, () => (stick.settings.erp2 ? { action: 'released' } : { buttons: 'none' }));
    if (step % 16 === 6) hear(CONTACT, () => ({ contact: round % 2 ? 'closed' : 'open' }));
    step++;
  });
}
