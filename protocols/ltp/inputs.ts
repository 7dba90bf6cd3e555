// Buttons, encoders and sensors: their definitions and their states.
import { bytes, choice, countOf, flags, i8, list, u16le, u8 } from '../kit/index.ts';
import { countedName } from './controls.ts';
import { entries } from './tables.ts';

const TYPES = {
  1: 'BUTTON',
  2: 'ENCODER',
  3: 'ENCODER_BTN',
  4: 'ANALOG',
  5: 'TOUCH',
  6: 'SWITCH',
  7: 'MULTI_BUTTON',
} as const;

export const input = u8({ label: 'Input ID' });
export const inputType = u8({ names: TYPES });

const pin = u8({ label: 'GPIO pin' });
const encoderPins = { pinA: u8({ label: 'Pin A' }), pinB: u8({ label: 'Pin B' }) };
const pressed = u8({ names: { 0: 'Released', 1: 'Pressed' } });
const delta = i8({ help: 'Clicks since the last report; clockwise is positive.' });
const buttons = Object.fromEntries(Array.from({ length: 8 }, (_, bit) => [1 << bit, `Button ${bit}`]));

export const eventData = choice('type', {
  BUTTON: { state: pressed },
  ENCODER: { delta },
  ENCODER_BTN: { delta, state: pressed },
  ANALOG: { value: u16le() },
  TOUCH: { state: u8({ names: { 0: 'Untouched', 1: 'Touched' } }) },
  SWITCH: { state: u8({ names: { 0: 'Off', 1: 'On' } }) },
  MULTI_BUTTON: { pressed: flags(u8(), buttons) },
  default: { data: bytes() },
});

export const inputStates = {
  inputCount: countOf('states', u8()),
  states: entries({ input, type: inputType, eventData }),
};

export const inputList = {
  inputCount: countOf('inputs', u8()),
  inputs: entries({
    input,
    type: inputType,
    inputFlags: flags(u8(), { 0x01: 'Inverted', 0x02: 'Debounced', 0x04: 'Pull-up enabled' }, { quiet: true }),
    ...countedName,
    configuration: choice('type', {
      BUTTON: { pin },
      ENCODER: encoderPins,
      ENCODER_BTN: { ...encoderPins, buttonPin: u8() },
      ANALOG: { channel: u8({ label: 'ADC channel' }), threshold: u16le() },
      TOUCH: { channel: u8({ label: 'Touch channel' }), threshold: u16le() },
      SWITCH: { pin },
      MULTI_BUTTON: { buttonCount: countOf('pins', u8()), pins: list(u8()) },
      default: { data: bytes() },
    }),
  }),
};
