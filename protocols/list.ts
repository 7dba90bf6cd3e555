// One line a folder.
export { cola2Scan } from './cola2/index.ts';
export { kuando } from './kuando/index.ts';
export { modbusAscii, modbusRtu } from './modbus/index.ts';
export { raw } from './raw/index.ts';
