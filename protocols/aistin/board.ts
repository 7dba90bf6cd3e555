// The registers of the simulated board, and what writing to them does.
import { type Cancel, type Endpoint, fromHex, fromLatin1 } from '../kit/index.ts';
import { fromLowFirst, lowFirst } from './hex.ts';
import { Machine } from './machine.ts';
import { ANALOG, APPLICATION, CODE_START, MASTER, PROGRAM, RAM, registersOf, STORED_PROGRAM, VM } from './registers.ts';

/** The real codes are not published. */
export const ERRORS = { syntax: 1, noDevice: 2, noRegister: 3, readOnly: 4, badValue: 5, notProgramming: 6 };

export class Refusal extends Error {
  constructor(readonly code: number) {
    super(`Error ${code}`);
  }
}

export const FASTEST_MS = 10;
const I2C_DEVICES = [0x1d, 0x34];
const SECONDS_AT_BOOT = Date.UTC(2014, 2, 13, 12) / 1000;

/** A register set's bytes, with access by the spec's names. */
class Bank {
  readonly bytes: Uint8Array;

  constructor(
    private readonly device: number,
    version: number,
    size: number,
  ) {
    this.bytes = new Uint8Array(size);
    this.bytes.set([device, version, ...lowFirst(size, 2)]);
  }

  private find(name: string) {
    return registersOf(this.device).registers.find(({ slot }) => slot.label === name)!;
  }

  get(name: string): number {
    const { address, size } = this.find(name);
    return fromLowFirst(this.bytes, address, size);
  }

  set(values: Record<string, number | Uint8Array>): void {
    for (const [name, value] of Object.entries(values)) {
      const { address, size } = this.find(name);
      this.bytes.set(typeof value === 'number' ? lowFirst(value, size) : value, address);
    }
  }
}

export class Board {
  readonly master = new Bank(MASTER, 0x81, 0x46);
  private readonly analog = new Bank(ANALOG, 0x01, 0x22);
  private readonly vm = new Bank(VM, 0x82, 0x37);
  private readonly program = new Bank(PROGRAM, 0x04, 0x100).bytes;
  private readonly ram = new Bank(RAM, 0, 0x80).bytes;
  private readonly i2c = new Map(I2C_DEVICES.map((device) => [device, new Uint8Array(0x10000)]));
  /** Where the next instruction goes while a program is being uploaded. */
  private uploadAt: number | undefined;
  private machine: Machine | undefined;
  private pause: { cancel: Cancel; wakes: boolean } | undefined;
  private ticks = 0;

  constructor(
    private readonly clock: Endpoint,
    private readonly onOutput: (device: number, register: number, data: Uint8Array, format: number) => void,
  ) {
    const identity = { boardUID: fromHex('B0 51 E2 50 00 01'), nodeID: fromLatin1('buslens-sim') };
    this.master.set({ softwareVersion: 0x0098, arduinoVersion: 0x0104, hardwareVersion: 0x0120, ...identity });
    this.master.set({ datetime: SECONDS_AT_BOOT, detectedConnections: 2 });
    this.restoreDefaults();
    this.analog.set({ numAdcChannels: 14, 'analogInputs[5]': 775, 'analogInputs[6]': 812, 'analogInputs[7]': 24 });
    this.vm.set({ programMemSize: this.program.length, ramSize: this.ram.length, outputChannels: 6 });
    clock.every(FASTEST_MS, () => this.tick());
  }

  private restoreDefaults(): void {
    this.master.bytes.fill(0, 0x2e, 0x45);
    this.master.set({ deviceState: 1, debugLevel: 0, virtualI2cBaseAddr: 0x80, messageBeginChar: 0x3e });
    this.master.set({ messageFields: 1, commChannels: 6, outputChannels: 6, powerControl: 3 });
  }

  private tick(): void {
    const { master } = this;
    const wave = (period: number) => Math.round(512 + 400 * Math.sin(this.ticks / period));
    master.set({ usCounter: master.get('usCounter') + 1000 * FASTEST_MS });
    if (++this.ticks % (1000 / FASTEST_MS) === 0) master.set({ datetime: master.get('datetime') + 1 });
    this.analog.set({ 'analogInputs[0]': wave(80), 'analogInputs[1]': wave(230) });
  }

  get devices(): number[] {
    return [...I2C_DEVICES, MASTER, ANALOG, VM, this.program[0], this.ram[0]];
  }

  private memoryOf(device: number): Uint8Array {
    if (device === PROGRAM || device === STORED_PROGRAM) return this.program;
    // Uploads write RAM by the address that their header gives it, before the program has started.
    if (device === RAM || (device >= APPLICATION && device === this.applicationAddress)) return this.ram;
    const found =
      [this.master, this.analog, this.vm].find(({ bytes }) => bytes[0] === device)?.bytes ?? this.i2c.get(device);
    if (!found) throw new Refusal(ERRORS.noDevice);
    return found;
  }

  private get applicationAddress(): number {
    return this.program[4] >= APPLICATION && this.program[4] <= 0xef ? this.program[4] : APPLICATION;
  }

  read(device: number, register: number, count: number): Uint8Array {
    if (registersOf(device).at(register)?.type === 'devices') return Uint8Array.from(this.devices.slice(0, count));
    const memory = this.memoryOf(device);
    if (register + (count === 0xff ? 1 : count) > memory.length) throw new Refusal(ERRORS.noRegister);
    return memory.slice(register, register + count);
  }

  write(device: number, register: number, data: Uint8Array): void {
    const memory = this.memoryOf(device);
    if (memory === this.program && this.uploadAt === undefined) throw new Refusal(ERRORS.notProgramming);
    const appends = memory === this.program && register === CODE_START;
    const at = appends ? this.uploadAt! : register;
    if (at + data.length > memory.length) throw new Refusal(ERRORS.noRegister);
    const isLocked = (_: number, i: number) => registersOf(device).holding(at + i)?.writable === false;
    if (data.some(isLocked)) throw new Refusal(ERRORS.readOnly);
    const command: number | undefined = data[0x05 - at];
    if (device === VM && command !== undefined) this.controlMachine(command);
    memory.set(data, at);
    if (appends) this.uploadAt = at + data.length;
    if (memory === this.program) memory[0] = PROGRAM;
    if (device === MASTER && command === 1) this.restoreDefaults();
    if (device === MASTER && (command === 2 || command === 3)) this.master.set({ deviceState: command - 2 });
    if (memory === this.ram && this.pause?.wakes) this.resume(-1);
  }

  setOwner(nodeId: string): void {
    this.vm.set({ ownerNodeID: fromLatin1(nodeId.slice(0, 12).padEnd(13, '\0')) });
  }

  private controlMachine(command: number): void {
    if (command === 0x12 || command === 0x13) return this.vm.set({ vmControl: command - 0x12 });
    if (![0x01, 0x02, 0x03, 0x04, 0x10].includes(command)) throw new Refusal(ERRORS.badValue);
    this.halt();
    if (command !== 0x02 && command !== 0x03) this.machine = undefined;
    if (command === 0x10) {
      this.program.fill(0, 4)[0] = PROGRAM;
      this.ram.fill(0)[0] = RAM;
      this.uploadAt = CODE_START;
    }
    if (command !== 0x03 && command !== 0x04) return;
    this.machine ??= this.boot();
    this.vm.set({ deviceState: 1 });
    this.wait(0, false);
  }

  private boot(): Machine {
    this.uploadAt = undefined;
    this.program[0] = STORED_PROGRAM;
    this.ram.set([this.applicationAddress, ...this.program.subarray(5, CODE_START)]);
    this.vm.set({ vmStartDatetime: this.master.get('datetime'), vmStartTime: this.master.get('usCounter') });
    return new Machine(this.program, this.ram, {
      read: (device, register, count) => this.read(device, register, count),
      write: (device, register, data) => this.write(device, register, data),
      send: (at, count, format) => this.onOutput(this.ram[0], at, this.ram.slice(at, at + count), format),
    });
  }

  private halt(): void {
    this.pause?.cancel();
    this.pause = undefined;
    this.vm.set({ deviceState: 0 });
  }

  private wait(ms: number, wakes: boolean): void {
    const cancel = this.clock.after(Math.max(ms, FASTEST_MS), () => this.resume(wakes ? 0 : undefined));
    this.pause = { cancel, wakes };
  }

  /** `condition` tells a program what ended its syncmi. */
  private resume(condition: number | undefined): void {
    const machine = this.machine!;
    this.pause?.cancel();
    this.pause = undefined;
    machine.condition = condition ?? machine.condition;
    let next;
    try {
      next = machine.run();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.master.set({ latestErrorCode: error.code });
    }
    // The program may have written to deviceControl itself.
    if (this.machine !== machine || this.pause || this.vm.get('deviceState') === 0) return;
    this.vm.set({
      pc: machine.pc,
      firstTag: machine.firstTag,
      prevTag: machine.previousTag,
      condition: machine.condition,
    });
    if (next) this.wait(next.ms, next.wakes);
    else this.halt();
  }
}
