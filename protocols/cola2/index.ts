export { cola2Csb } from './csb/index.ts';
export { cola2 } from './protocol.ts';
export { cola2Scan } from './scan/index.ts';
