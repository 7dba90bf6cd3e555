// Input that is no traffic at all must still take time in proportion to its size.
import { protocols } from '../protocols/index.ts';
import { Conversation, Dissector, type Protocol } from '../protocols/kit/index.ts';
import { randomBytes, randomTraffic, seeded } from '../protocols/kit/random.ts';
import { rounded, verdict } from './measure.ts';

const MEGABYTES = Number(process.env.JUNK_MB ?? 100);
const READ = 62_500;

/** The CPU seconds for the first tenth of the stream, and for all of it. */
function timed(protocol: Protocol, junk: Uint8Array): { tenth: number; all: number } {
  const dissector = new Dissector(new Conversation(protocol, {}, false), () => {});
  const reads = (MEGABYTES * 1e6) / READ;
  const start = process.cpuUsage();
  const spent = () => process.cpuUsage(start).user / 1e6;
  let tenth = 0;
  for (let read = 1; read <= reads; read++) {
    const at = (read * READ) % junk.length;
    dissector.push({ time: 0, dir: 'rx', bytes: junk.subarray(at, at + READ) });
    if (read === Math.ceil(reads / 10)) tenth = spent();
  }
  dissector.flush();
  return { tenth, all: spent() };
}

/** The byte that most of a protocol's frames begin with. */
function startByte(protocol: Protocol): number {
  const firsts = randomTraffic(new Conversation(protocol), 50, seeded(1)).map(({ wire }) => wire[0]);
  const count = (byte: number) => firsts.filter((first) => first === byte).length;
  return firsts.toSorted((a, b) => count(b) - count(a))[0];
}

export async function run(): Promise<void> {
  const random = randomBytes(seeded(1), 64 * READ);
  const only = process.env.JUNK_ONLY?.split(',');
  let worst = 0;
  const rows = protocols
    .filter(({ id }) => !only || only.includes(id))
    .map((protocol, i, { length }) => {
      console.error(`${protocol.id} (${i + 1} of ${length})`);
      const runs = {
        random: timed(protocol, random),
        'start bytes': timed(protocol, new Uint8Array(READ).fill(startByte(protocol))),
      };
      const columns = Object.entries(runs).flatMap(([name, { tenth, all }]) => {
        // Below a tenth of a second, the ratio is the clock's noise.
        worst = Math.max(worst, all / Math.max(tenth, 0.1));
        return [
          [`${name}, CPU s`, rounded(all)],
          [`${name}, all / first tenth`, rounded(all / tenth, 1)],
        ];
      });
      return [protocol.id, Object.fromEntries(columns)];
    });
  console.table(Object.fromEntries(rows));
  verdict(`${MEGABYTES} MB against its first tenth, at worst (10 is linear, 100 quadratic)`, worst, { atMost: 15 });
}
