import { f32be, flags, i16be, i32be, u16be, u32be, u8 } from '../../kit/index.ts';
import { bool, dynamic, spelling } from '../../kit/index.ts';
import { deviceId, enable, opaque } from '../declare.ts';

const { command, notification } = deviceId(0x18);

const level = u16be();
const byte = u8();
const field = f32be();
const interval = u16be({ unit: 'ms', default: 500 });
const stream = { token: u8({ default: 1 }), ...opaque };

const mask = u32be({ hex: true, help: 'Which sensor each bit selects depends on the model.' });

const detection = {
  method: u8({ names: { 0: 'None', 1: 'Accelerometer', 2: 'Accelerometer with extra filtering', 3: 'Hybrid' } }),
  xThreshold: byte,
  yThreshold: byte,
  xSpeed: byte,
  ySpeed: byte,
  deadTime: byte,
};

const acceleration = (axis: string) => i16be({ label: `Acceleration ${axis}`, scale: 1 / 4096, unit: 'g' });
const power = i16be({ quiet: true });
const [longTime, shortTime] = [u32be({ unit: 'ms' }), u16be({ unit: 'ms' })];
const collision = {
  accelerationX: acceleration('X'),
  accelerationY: acceleration('Y'),
  accelerationZ: acceleration('Z'),
  axes: flags(u8(), { 0x01: 'X axis', 0x02: 'Y axis' }),
  powerX: power,
  powerY: power,
  powerZ: power,
  speed: byte,
  shortTimestamp: spelling(bool(u8(), { help: 'A BOLT sends two bytes, not four.' }), (reader) => reader.left === 2),
  timestamp: dynamic(longTime, (values) => (values.shortTimestamp ? shortTime : longTime)),
};

const strengths = { frontStrength: byte, leftStrength: byte, rightStrength: byte, rearStrength: byte };

export const sensors = [
  command(0x00, 'Set streaming mask', { interval, count: byte, mask }),
  command(0x0c, 'Set extended streaming mask', { mask }),
  command(0x0f, 'Enable gyro max notify', { enable }),
  notification(0x10, 'Gyro max', { gyroFlags: u8({ hex: true }) }),
  command(0x11, 'Configure collision detection', detection),
  notification(0x12, 'Collision', collision),
  command(0x13, 'Reset locator', {}),
  command(0x17, 'Set locator flags', { locatorFlags: u8({ hex: true }) }),
  command(0x23, 'Get RGBC values', {}, { returns: { red: level, green: level, blue: level, clear: level } }),
  command(0x25, 'Calibrate to north', {}, { hazard: 'Turns the robot on the spot.' }),
  command(0x27, 'Start IR broadcasting', { farCode: byte, nearCode: byte }),
  command(0x29, 'Stop IR broadcasting', {}),
  notification(0x2c, 'IR message', { code: byte }),
  command(0x30, 'Get ambient light', {}, { returns: { ambientLight: f32be() } }),
  command(0x35, 'Enable colour notify', { enable, interval, confidence: byte }),
  notification(0x36, 'Colour', { red: byte, green: byte, blue: byte, confidence: byte, colourClass: byte }),
  command(0x38, 'Enable colour detection', { enable }),
  command(0x39, 'Configure streaming', stream),
  command(0x3a, 'Start streaming', { period: interval }),
  command(0x3b, 'Stop streaming', {}),
  command(0x3c, 'Clear streaming', {}),
  notification(0x3d, 'Streaming data', stream),
  command(0x3f, 'Send IR message', { code: byte, ...strengths }),
  command(0x52, 'Get magnetometer', {}, { returns: { x: field, y: field, z: field } }),
  command(0x53, 'Get encoder counts', {}, { returns: { left: i32be(), right: i32be() } }),
];
