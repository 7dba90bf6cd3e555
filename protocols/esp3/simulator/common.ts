// The simulated stick's answers to the common commands.
import { fromHex, toHex, type Values } from '../../kit/index.ts';
import * as commands from '../common-commands.ts';
import { learnModeEnded, ready } from '../events.ts';
import { CHIP_ID, powerUpSettings, type Stick } from './stick.ts';

const MAX_FILTERS = 30;
const LONGEST_SLEEP_MS = 0xffffff * 10;
const BOOT_MS = 50;
export const LEARN_MS = 60_000;
/** Flash below this holds the firmware, which is code-protected. */
const OPEN_FLASH = 0x7000;
const AREAS: Record<string, [address: number, length: number]> = {
  'Config area': [0x7f00, 0x100],
  'Smart Ack Table': [0x7d00, 0x200],
  'System error log': [0x7c00, 0x100],
};

function serveMemory(stick: Stick): void {
  const memories: Record<string, Uint8Array> = {
    Flash: new Uint8Array(0x8000).fill(0xff),
    'RAM 0': new Uint8Array(0x20),
    'data RAM': new Uint8Array(0x80),
    'idata RAM': new Uint8Array(0x100),
    'xdata RAM': new Uint8Array(0x800),
  };
  function refusal(type: string | number, address: number, length: number) {
    if (address + length > memories[type].length) return 'RET_WRONG_PARAM';
    return type === 'Flash' && address < OPEN_FLASH ? 'RET_OPERATION_DENIED' : undefined;
  }
  stick.serve(commands.writeMemory, ({ memoryType, address, data }) => {
    const bytes = fromHex(data);
    return refusal(memoryType, address, bytes.length) ?? memories[memoryType].set(bytes, address);
  });
  stick.serve(
    commands.readMemory,
    ({ memoryType, address, length }) =>
      refusal(memoryType, address, length) ?? { data: toHex(memories[memoryType].subarray(address, address + length)) },
  );
  stick.serve(commands.readMemoryAddress, ({ area }) => ({ address: AREAS[area][0], length: AREAS[area][1] }));
}

function serveFilters(stick: Stick): void {
  stick.serve(commands.addFilter, (filter) => {
    if (stick.settings.filters.length >= MAX_FILTERS) return 'RET_ERROR';
    return void stick.settings.filters.push(filter);
  });
  stick.serve(commands.deleteFilter, ({ filterType, filterValue }) => {
    const { filters } = stick.settings;
    const index = filters.findIndex((each) => each.filterType === filterType && each.filterValue === filterValue);
    return index < 0 ? 'RET_ERROR' : void filters.splice(index, 1);
  });
  stick.serve(commands.deleteFilters, () => void (stick.settings.filters = []));
  stick.serve(commands.enableFilters, ({ enable, operator }) => {
    stick.settings.filtering = enable === 'ON';
    stick.settings.needsAllFilters = String(operator).startsWith('AND');
  });
  stick.serve(commands.readFilters, () => ({
    filters: stick.settings.filters.map(({ filterType, filterValue }) => ({ filterType, filterValue })),
  }));
}

export function serveCommonCommands(stick: Stick): void {
  const { device } = stick;
  let base = { baseId: 0xffe12300, remainingWrites: 10 };
  let security: Values = {};
  let resetsLogged = 0;

  function bootAfter(ms: number, resetCause: string): void {
    stick.asleep = true;
    stick.settings = powerUpSettings();
    stick.restart('learning', 0);
    device.after(ms, () => {
      stick.asleep = false;
      resetsLogged = Math.min(resetsLogged + 1, 0xff);
      device.send(ready, { resetCause });
    });
  }

  stick.serve(commands.sleep, ({ period }) =>
    bootAfter(Math.min(period || Infinity, LONGEST_SLEEP_MS), 'Watchdog timer'),
  );
  stick.serve(commands.reset, () => bootAfter(BOOT_MS, 'Reset pin'));
  stick.serve(commands.readVersion, () => ({
    appVersion: '2.11.1.0',
    apiVersion: '2.6.3.0',
    chipId: CHIP_ID,
    chipVersion: 0x454f0103,
    description: 'GATEWAYCTRL',
  }));
  stick.serve(commands.readLog, () => ({ apiLog: [0xff - resetsLogged, 0xff, 0xff, 0xff], appLog: [0xff, 0xff] }));
  stick.serve(commands.resetLog, () => void (resetsLogged = 0));
  stick.serve(commands.selfTest);
  stick.serve(commands.readBaseId, () => base);
  stick.serve(commands.writeBaseId, ({ baseId }) => {
    if (baseId < commands.BASE_IDS.min || baseId > commands.BASE_IDS.max) return 'BASEID_OUT_OF_RANGE';
    if (base.remainingWrites === 0) return 'BASEID_MAX_REACHED';
    return void (base = { baseId, remainingWrites: base.remainingWrites - 1 });
  });
  stick.serve(commands.readRepeater, () => stick.settings.repeater);
  stick.serve(commands.writeRepeater, ({ enable, level }) =>
    (enable === 'OFF') === (level === 'OFF') ? void (stick.settings.repeater = { enable, level }) : 'RET_WRONG_PARAM',
  );
  stick.serve(commands.waitMaturity, ({ wait }) => void (stick.settings.waitsForMaturity = wait !== 'Immediately'));
  stick.serve(
    commands.subTelegramInfo,
    ({ enable }) => void (stick.settings.reportsSubTelegrams = enable === 'Enable'),
  );
  stick.serve(commands.readSecurity, () => security);
  stick.serve(
    commands.writeSecurity,
    ({ securityLevel, key, rollingCode }) => void (security = { securityLevel, key, rollingCode }),
  );
  stick.serve(commands.readLearnMode, () => ({ enable: stick.settings.learning ? 'ON' : 'OFF' }));
  stick.serve(commands.writeLearnMode, ({ enable, timeout }) => {
    function expire() {
      stick.settings.learning = false;
      device.send(learnModeEnded);
    }
    stick.settings.learning = enable === 'ON';
    stick.restart('learning', timeout || LEARN_MS, stick.settings.learning ? expire : undefined);
  });
  stick.serve(commands.writeMode, ({ mode }) => void (stick.settings.erp2 = mode === 'ERP2'));
  stick.serve(commands.readDutyCycle, () => ({
    available: 100,
    slots: 10,
    slotPeriod: 360,
    slotLeft: 360,
    availableAfter: 100,
  }));
  stick.serve(commands.setBaudRate);
  stick.serve(commands.readFrequency, () => ({
    frequency: '868.3 MHz',
    radioProtocol: stick.settings.erp2 ? 'ERP2' : 'ERP1',
  }));
  serveFilters(stick);
  serveMemory(stick);
}
