import { fallback, type Message } from '../../kit/index.ts';
import { opaque, summary } from '../declare.ts';
import { io } from './io.ts';
import { motion } from './motion.ts';
import { power } from './power.ts';
import { sensors } from './sensors.ts';
import { FACTORY_HAZARD, system } from './system.ts';

export const known: Message[] = [...system, ...power, ...motion, ...sensors, ...io];

const unknownResponse = fallback('Unknown response', opaque, { summary });

export const unknownCommand = fallback('Unknown command', opaque, {
  help: 'Any other device and command ID. From the robot, with sequence number 255, it is a notification.',
  reply: unknownResponse,
  summary,
  hazard: [
    { says: FACTORY_HAZARD, when: ({ did }) => did === 'Firmware' || did === 'Factory test' },
    { says: 'May move the robot.', when: ({ did }) => did === 'Drive' || did === 'Animatronic' },
  ],
});
