// What the simulated stick keeps, and how it answers.
import type { Cancel, Device, Message, Values } from '../../kit/index.ts';
import { response, type ReturnCode } from '../responses.ts';

export const CHIP_ID = 0x01901234;

/** A longer timer would fire at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export interface Filter {
  filterType: string | number;
  filterValue: number;
  filterKind: string | number;
}

/** The settings that a reset brings back. */
export const powerUpSettings = () => ({
  repeater: { enable: 'OFF', level: 'OFF' } as Values,
  filters: [] as Filter[],
  filtering: false,
  needsAllFilters: false,
  waitsForMaturity: false,
  reportsSubTelegrams: false,
  erp2: false,
  learning: false,
  smartLearning: false,
  smartLearnKind: 'Simple Learnmode' as string | number,
});

/** Fields whose values all have names: a number in one of them is a wrong parameter. */
const CHOICES = [
  'enable',
  'level',
  'filterType',
  'filterKind',
  'operator',
  'wait',
  'memoryType',
  'area',
  'mode',
  'baudRate',
  'extended',
  'confirmCode',
];

export class Stick {
  settings = powerUpSettings();
  asleep = false;
  private readonly timeouts = new Map<string, Cancel>();

  constructor(readonly device: Device) {}

  /** Answers a request with the return code or the data that `act` returns; by default with RET_OK. */
  serve<V>(request: Message<V>, act: (values: V & Values) => ReturnCode | Values | void = () => {}): void {
    this.device.on(request, (values) => {
      if (this.asleep) return;
      const outcome = CHOICES.some((name) => typeof values[name] === 'number') ? 'RET_WRONG_PARAM' : act(values);
      this.device.send(
        request.replies?.[0] ?? response,
        typeof outcome === 'string' ? { returnCode: outcome } : (outcome ?? {}),
      );
    });
  }

  /** Starts a time-out, in place of the one of the same name. Without `work` it only ends that one. */
  restart(name: string, ms: number, work?: () => void): void {
    this.timeouts.get(name)?.();
    if (work) this.timeouts.set(name, this.device.after(Math.min(ms, LONGEST_TIMER_MS), work));
  }
}
