// A board with the commands of the reference library's sample firmware.
import type { Device } from '../kit/index.ts';
import { command } from './messages.ts';

const [HELLO, STATUS, COUNTER, LED] = [1, 2, 3, 4];
const [NO_ERROR, ZERO_BYTE, COMMAND_EXPECTED] = [0, 1, 2];
const UNKNOWN_COMMAND = 0x0f;
const WRONG_LENGTH = 0x10;
const DATA_BYTES: Record<number, number> = { [STATUS]: 0, [COUNTER]: 0, [LED]: 1 };

export function simulate(device: Device): void {
  let counter = 0;
  const answer = (code: number, data?: number) => device.send(command, { command: code, count: 1, data });

  device.on(command, ({ command: code, count, data }) => {
    if (count !== DATA_BYTES[code]) answer(STATUS, code in DATA_BYTES ? WRONG_LENGTH : UNKNOWN_COMMAND);
    else if (code === COUNTER) answer(COUNTER, counter++ % 64);
    else answer(code, code === LED ? data : NO_ERROR);
  });
  // The codes after COMMAND_EXPECTED say which data byte was missed.
  device.onOther(({ status, wire }) => {
    if (status === 'noise') answer(STATUS, wire[0] === 0 ? ZERO_BYTE : COMMAND_EXPECTED);
    else answer(STATUS, COMMAND_EXPECTED + wire.length);
  });
  device.send(command, { command: HELLO });
}
