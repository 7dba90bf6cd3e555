// One line a folder.
export { aistin } from './aistin/index.ts';
export { amasp } from './amasp/index.ts';
export { asciiSerialCom } from './ascii-serial-com/index.ts';
export { busylight } from './busylight/index.ts';
export { c3Sensor } from './c3-sensor/index.ts';
export { asip } from './asip/index.ts';
export { cola2, cola2Csb, cola2Scan } from './cola2/index.ts';
export { esp3 } from './esp3/index.ts';
export { florlink } from './florlink/index.ts';
export { isadoreWww } from './isadore-www/index.ts';
export { isadore, isadoreUnit } from './isadore/index.ts';
export { jetcat } from './jetcat/index.ts';
export { kuando } from './kuando/index.ts';
export { ltp } from './ltp/index.ts';
export { modbusAscii, modbusRtu } from './modbus/index.ts';
export { raw } from './raw/index.ts';
export { readerboard } from './readerboard/index.ts';
export { ssdp } from './ssdp/index.ts';
