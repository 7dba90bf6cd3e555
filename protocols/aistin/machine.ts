// The simulated board's virtual machine.
import { fromLowFirst, lowFirst } from './hex.ts';
import { type Instruction, instructionAt, operandValue, toSigned } from './instructions.ts';
import { CODE_START } from './registers.ts';

/** What a program can reach besides its RAM. */
export interface Bus {
  read(device: number, register: number, count: number): ArrayLike<number>;
  write(device: number, register: number, data: Uint8Array): void;
  send(address: number, count: number, format: number): void;
}

const CALCULATIONS: Record<string, (left: number, right: number) => number> = {
  add: (left, right) => left + right,
  sub: (left, right) => left - right,
  mul: (left, right) => left * right,
  div: (left, right) => Math.trunc(left / right) || 0,
};

const JUMPS: Record<string, (condition: number) => boolean> = {
  jmp: () => true,
  jmpneq: (condition) => condition !== 0,
  jmpeq: (condition) => condition === 0,
  jmpg: (condition) => condition > 0,
  jmpgeq: (condition) => condition >= 0,
  jmpl: (condition) => condition < 0,
  jmpleq: (condition) => condition <= 0,
};

/** A loop without a sync gives way after so many instructions. */
const STEPS_PER_TURN = 200;

export interface Pause {
  ms: number;
  /** A write to RAM ends it early. */
  wakes: boolean;
}

export class Machine {
  pc = CODE_START;
  firstTag = 0;
  previousTag = 0;
  condition = 0;
  private device = 0;
  private saturates = true;

  constructor(
    private readonly program: Uint8Array,
    private readonly ram: Uint8Array,
    private readonly bus: Bus,
  ) {}

  /** Runs until the program waits. Undefined where it has ended. */
  run(): Pause | undefined {
    for (let steps = 0; steps < STEPS_PER_TURN; steps++) {
      const instruction = instructionAt(this.program, this.pc);
      if (!instruction || instruction.operation.code === 0) return undefined;
      this.pc += instruction.size;
      const pause = this.execute(instruction);
      if (pause) return pause;
    }
    return { ms: 0, wakes: false };
  }

  private store(address: number, data: ArrayLike<number>): void {
    for (let i = 0; i < data.length; i++) this.ram[address + i] = data[i];
  }

  private markTag(address: number): void {
    this.firstTag ||= address;
    this.previousTag = address;
  }

  private execute({ operation: { mnemonic, operands }, raws }: Instruction): Pause | undefined {
    const [name, form = ''] = mnemonic.split('.');
    const [first, second, third] = raws;
    const isSync = name.startsWith('sync');
    const size = form === 'n' ? third : isSync || form.endsWith('w') ? 2 : 1;
    const isSigned = isSync || name === 'abs' || form.startsWith('s');
    const number = (index: number) => {
      const raw = operands[index].style === 'ram' ? fromLowFirst(this.ram, raws[index], size) : raws[index];
      return isSigned ? toSigned(raw, size) : raw;
    };
    const source = () =>
      form === 'n' ? this.ram.slice(second, second + size) : Uint8Array.from(lowFirst(number(1), size));
    const result = (value: number) => {
      const min = isSigned ? -(256 ** size) / 2 : 0;
      this.store(first, lowFirst(this.saturates ? Math.max(min, Math.min(min + 256 ** size - 1, value)) : value, size));
    };

    if (isSync) return { ms: number(0) / (form === 'us' ? 1000 : 1), wakes: name === 'syncmi' };
    if (name in CALCULATIONS) result(CALCULATIONS[name](number(0), number(1)));
    else if (name === 'abs') result(Math.abs(number(0)));
    else if (name === 'cmp') this.condition = Math.sign(number(0) - number(1));
    else if (name === 'copy') this.store(first, source());
    else if (name === 'readdev8') this.store(first, this.bus.read(this.device, second, size));
    else if (name === 'writedev8') this.bus.write(this.device, first, source());
    else if (name === 'send') this.bus.send(first, second, third);
    else if (name === 'setdev') this.device = first;
    else if (name.startsWith('sat')) this.saturates = name === 'saton';
    else if (name === 'tag') this.markTag(this.pc - 1);
    else if (JUMPS[name]?.(this.condition)) {
      const tag = operands[0].words![first];
      if (tag) this.pc = (tag === 'firstTag' ? this.firstTag : this.previousTag) || CODE_START;
      else this.pc = form === 'w' ? first : this.pc + operandValue(operands[0], first);
    }
    return undefined;
  }
}
