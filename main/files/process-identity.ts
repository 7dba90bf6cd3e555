import { readFile } from 'node:fs/promises';
import { uptime } from 'node:os';
import { codeOf } from './file-error.ts';

/** Process ids are used again, above all after a restart; `birth` tells the holders of one id apart. */
export interface ProcessIdentity {
  pid: number;
  birth?: string;
}

/** The clock may be set while the computer runs, which moves the time at which it seems to have started. */
const BOOT_SLACK_SECONDS = 120;
const bootTime = (): number => Math.round(Date.now() / 1000 - uptime());

/** The boot and the tick at which a process began; undefined if it has ended. */
async function linuxBirth(pid: number): Promise<string | undefined> {
  const read = (path: string) => readFile(path, 'utf8').catch(() => '');
  const [boot, stat] = await Promise.all([read('/proc/sys/kernel/random/boot_id'), read(`/proc/${pid}/stat`)]);
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  return stat === '' || fields[0] === 'Z' ? undefined : `${boot.trim()} ${fields[19]}`;
}

export async function thisProcess(): Promise<ProcessIdentity> {
  return { pid: process.pid, birth: process.platform === 'linux' ? await linuxBirth(process.pid) : String(bootTime()) };
}

export async function isRunning({ pid, birth }: ProcessIdentity): Promise<boolean> {
  if (pid <= 0) return false;
  try {
    // Signal 0 only asks whether the process exists.
    process.kill(pid, 0);
  } catch (error) {
    if (codeOf(error) !== 'EPERM') return false;
  }
  if (birth === undefined) return true;
  if (process.platform === 'linux') return (await linuxBirth(pid)) === birth;
  return Math.abs(Number(birth) - bootTime()) < BOOT_SLACK_SECONDS;
}
