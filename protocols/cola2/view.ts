// What the device has said about itself, and the latest value of each variable.
import { deviceView, type Frame, printable } from '../kit/index.ts';
import { routeOf } from './byte-order.ts';
import { infoSummary } from './device-info.ts';
import { itemSummary } from './item-fields.ts';
import { infoResponse, readResponse } from './messages.ts';

const MOST_FACTS = 64;
type Facts = Record<string, string>;

export const sensorView = (telegramsOf: (frame: Frame) => Frame[]) =>
  deviceView<Facts>({
    initial: {},
    update: (before, frame) =>
      telegramsOf(frame).reduce((facts, telegram) => {
        const { message, values } = telegram;
        if (message !== infoResponse && message !== readResponse) return facts;
        const summary =
          message === infoResponse ? `Device: ${infoSummary(values)}` : itemSummary('variable')(values, telegram);
        const [name, ...rest] = printable(summary).split(': ');
        const route = routeOf(values);
        const label = route === '/' ? name : `${name} at ${route.replace(/^\/|\/$/g, '')}`;
        const text = rest.join(': ');
        const isFull = !Object.hasOwn(facts, label) && Object.keys(facts).length >= MOST_FACTS;
        return facts[label] === text || isFull ? facts : { ...facts, [label]: text };
      }, before),
    show: (facts) => [
      { kind: 'facts', label: 'Sensor', facts: Object.entries(facts).map(([label, text]) => ({ label, text })) },
    ],
  });
