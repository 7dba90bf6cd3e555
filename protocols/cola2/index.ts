export { cola2Scan } from './scan/index.ts';
