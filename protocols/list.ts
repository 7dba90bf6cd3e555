// One line a folder.
export { modbusAscii, modbusRtu } from './modbus/index.ts';
export { raw } from './raw/index.ts';
