// The pins as the board's replies have confirmed them.
import { deviceView, type Frame } from '../kit/index.ts';
import * as call from './functions.ts';
import { analogReply, countReply, error, greeting, levelReply } from './replies.ts';

interface PinState {
  high?: boolean;
  fact?: string;
}
type Board = Record<string, PinState | undefined>;

/** What a reply, other than an error, says about the pin of its request. */
function stateAfter(request: Frame, reply: Frame): PinState | undefined {
  const { value, pinType } = request.values;
  if (reply.message === levelReply) return { high: reply.values.value === 'HIGH' };
  if (reply.message === analogReply) return { fact: `reads ${reply.values.reading}` };
  if (reply.message === countReply) return { fact: `encoder count ${reply.values.count}` };
  switch (request.message) {
    case call.pinMode:
      return { fact: String(pinType) };
    case call.digitalWrite:
      return { high: value === 'HIGH', fact: `written ${value}` };
    case call.analogWrite:
      return { high: value !== 0, fact: `duty cycle ${value} of 252` };
    case call.servo:
      return { fact: 'servo' };
    case call.writeServo:
      return { fact: `servo at ${value}°` };
    case call.encoder:
    case call.resetEncoder:
      return { fact: 'encoder count 0' };
    case call.detachServo:
    case call.detachEncoder:
      return { fact: 'detached' };
    default:
      return undefined;
  }
}

export const view = deviceView<Board>({
  initial: {},
  update(board, frame) {
    if (frame.message === greeting) return {};
    const { request } = frame;
    const change = request?.status === 'ok' && frame.message !== error && stateAfter(request, frame);
    if (!change) return board;
    const pin = String(request.values.pin ?? request.values.interruptPin);
    return { ...board, [pin]: { ...board[pin], ...change } };
  },
  show: (board) => [
    {
      kind: 'lamps',
      label: 'Pin levels',
      lamps: call.PINS.map((label) => ({ label, colour: 0x30d060, state: board[label]?.high ? 'on' : 'off' })),
    },
    {
      kind: 'facts',
      label: 'Pins in use',
      facts: call.PINS.flatMap((label) => (board[label]?.fact ? { label, text: board[label].fact } : [])),
    },
  ],
});
