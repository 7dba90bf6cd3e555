import type { Intake } from '../intake.ts';

const DAY = 86400;
/** Larger counts of seconds are dates: this one is in 1973. */
const EARLIEST_DATE = 1e8;

export const DATE = String.raw`(?:\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d))`;
/** A time of day, perhaps after a date. Has no groups, so that it fits into other patterns. */
export const STAMP = String.raw`(?:${DATE}[ T,]+)?\d\d?:\d\d:\d\d(?:[.,]\d+)?(?: ?[AP]M)?(?:Z|[-+]\d\d:\d\d(?!:))?`;
const PARTS = /^(?:(\d+)([-/.])(\d+)[-/.](\d+)[ T,]+)?(\d+):(\d+):(\d+)(?:[.,](\d+))?(?: ?([AP])M)?(.*)$/i;

/** Turns the times of a log into seconds since its first one, and notes the date in the capture's info. */
export class Clock {
  /** The latest time given out, which also serves for lines that have none. */
  now = 0;
  private origin: number | undefined;
  /** The first date in whole seconds, read each way round, and its fraction. */
  private first: { readings: number[]; fraction: number } | undefined;

  constructor(private readonly out: Intake) {}

  /** Counts that start at or after 0 are kept; negative ones and dates are moved to start at 0. */
  seconds(count: number): number {
    if (this.origin === undefined) {
      this.origin = count < 0 || count >= EARLIEST_DATE ? count : 0;
      if (count >= EARLIEST_DATE) this.out.info.startedAt = count * 1000;
    }
    if (!Number.isFinite(count - this.origin)) return this.now;
    // A count as large as a date is exact only to a microsecond.
    return (this.now = this.origin === 0 ? count : round(count - this.origin, this.origin > 0 ? 1e6 : 1e9));
  }

  /** Takes a match of STAMP, in local time unless it names a zone. */
  stamp(text: string): number {
    const parts = PARTS.exec(text);
    if (!parts) return this.now;
    const [, a, separator, b, c, hours, minutes, seconds, decimals = '0', half, zone] = parts;
    const hour = half ? (Number(hours) % 12) + (half.toUpperCase() === 'P' ? 12 : 0) : Number(hours);
    const ofDay = hour * 3600 + Number(minutes) * 60 + Number(seconds);
    const fraction = Number(`0.${decimals}`);
    const readings = a ? dates(a, separator, b, c).map((date) => dateSeconds(date, ofDay, zone)) : [ofDay];
    if (!this.first) {
      this.first = { readings, fraction };
      const date = readings.find(Number.isFinite);
      if (a && date !== undefined) this.out.info.startedAt = (date + fraction) * 1000;
    }
    // 3/4 and 4/3 may be the same day, so take the reading under which the least time has passed.
    const start = this.first;
    const spans = readings.map((reading, i) => reading - start.readings[i]).filter(Number.isFinite);
    if (spans.length === 0) return this.now;
    let span = spans.reduce((least, next) => (Math.abs(next) < Math.abs(least) ? next : least));
    if (!a) span += DAY * Math.max(0, Math.ceil((this.now - span) / DAY - 0.5));
    return (this.now = round(span + fraction - start.fraction, 1e9));
  }
}

const round = (value: number, scale: number): number => Math.round(value * scale) / scale;

/** Year, month and day, each way that a date can be read, the likelier first. */
function dates(a: string, separator: string, b: string, c: string): number[][] {
  const [first, second, third] = [a, b, c].map(Number);
  if (a.length === 4) return [[first, second, third]];
  const year = third < 100 ? 2000 + third : third;
  const readings = [
    [year, second, first],
    [year, first, second],
  ];
  return separator === '/' ? readings.reverse() : readings;
}

function dateSeconds([year, month, day]: number[], ofDay: number, zone: string): number {
  if (month > 12) return NaN;
  if (!zone) return new Date(year, month - 1, day, Math.floor(ofDay / 3600), 0, ofDay % 3600).getTime() / 1000;
  return (Date.UTC(year, month - 1, day) + Date.parse(`1970-01-01T00:00:00${zone.toUpperCase()}`)) / 1000 + ofDay;
}
