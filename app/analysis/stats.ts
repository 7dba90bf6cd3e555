import { type Message, type Status, STATUSES } from '../../protocols/kit/index.ts';
import type { Capture } from '../capture/capture.ts';
import { Column } from '../capture/column.ts';
import { Durations, type Spread } from './durations.ts';
import { fractionOf, type Job } from '../work/job.ts';
import { type Throughput, Traffic } from './throughput.ts';

// `buslens stats --json` prints these. Their keys are public: add to them, rename none.
export interface MessageStats {
  message: string;
  rows: number;
  bytes: number;
  /** The rows whose status is not ok. */
  errors: number;
  /** Of a request: how long its first replies took, and how often none came. */
  responseTime?: Spread;
  noReply: number;
}

export interface Stats {
  protocol: string;
  rows: number;
  bytes: number;
  /** From the first row to the end of the capture. */
  seconds: number;
  statuses: Record<Status, number>;
  /** The share of rows whose status is not ok, from 0 to 1. */
  errorRate: number;
  /** `waiting` are still within their time-out. */
  requests: { answered: number; noReply: number; waiting: number; timeoutSeconds: number };
  responseTime?: Spread;
  /** The most frequent first. */
  messages: MessageStats[];
  throughput: Throughput;
}

/** The rows behind a figure. */
export interface RowKind {
  message?: string;
  status?: Status;
  only?: 'errors' | 'noReply';
}

type Count = Omit<MessageStats, 'responseTime'> & { durations?: Durations };

const [SETTLED, WAITING, LOST] = [0, 1, 2];

/** Counts one dissection of a capture. It decodes only the requests that have no reply. */
export class Tally implements Job {
  private counted = 0;
  /** The rows up to here are past their time-out. */
  private judged = 0;
  private lastRequest = 0;
  private gaps = 0;
  private bytes = 0;
  private readonly fates = new Column(Uint8Array);
  private readonly statuses = Object.fromEntries(STATUSES.map((status) => [status, 0])) as Record<Status, number>;
  private readonly requests: Stats['requests'];
  private readonly counts = new Map<Message, Count>();
  private readonly durations = new Durations();
  private readonly traffic = new Traffic();
  /** Requests up to this row that were sent after this time had their wait cut short by a gap. */
  private readonly cuts: { row: number; after: number }[] = [];

  constructor(private readonly capture: Pick<Capture, 'protocol' | 'rows' | 'horizon'>) {
    const timeoutSeconds = (capture.protocol.link.replyTimeoutMs ?? 1000) / 1000;
    this.requests = { answered: 0, noReply: 0, waiting: 0, timeoutSeconds };
  }

  get progress(): number | undefined {
    const { count } = this.capture.rows;
    return this.counted < count || this.isDue() ? fractionOf(this.counted + this.judged, 2 * count) : undefined;
  }

  step(): boolean {
    if (this.counted < this.capture.rows.count) this.count(++this.counted);
    else if (this.isDue()) this.judge(++this.judged);
    else return false;
    return true;
  }

  stats(): Stats {
    const { protocol, rows, horizon } = this.capture;
    const end = this.counted < rows.count ? rows.time(this.counted) : horizon;
    const messages = [...this.counts.values()].map(({ durations, ...count }) => ({
      ...count,
      responseTime: durations?.spread(),
    }));
    return {
      protocol: protocol.id,
      rows: this.counted,
      bytes: this.bytes,
      seconds: this.counted > 0 ? Math.max(0, Math.round((end - rows.time(1)) * 1e9) / 1e9) : 0,
      statuses: { ...this.statuses },
      errorRate: (this.counted - this.statuses.ok) / Math.max(1, this.counted),
      requests: { ...this.requests },
      responseTime: this.requests.answered > 0 ? this.durations.spread() : undefined,
      messages: messages.toSorted((a, b) => b.rows - a.rows),
      throughput: this.traffic.until(end),
    };
  }

  isOfKind(n: number, { message, status, only }: RowKind): boolean {
    const { rows } = this.capture;
    if (message !== undefined && rows.message(n)?.name !== message) return false;
    if (only) return only === 'errors' ? rows.status(n) !== 'ok' : this.fates.get(n) === LOST;
    return status === undefined || rows.status(n) === status;
  }

  private count(n: number): void {
    const { rows } = this.capture;
    const [status, size, message, request] = [rows.status(n), rows.size(n), rows.message(n), rows.replyTo(n)];
    this.statuses[status]++;
    this.bytes += size;
    this.traffic.add(n, rows.time(n), rows.dir(n), size, status !== 'ok');
    if (rows.afterGaps[this.gaps] === n) {
      this.gaps++;
      this.cuts.push({ row: n - 1, after: rows.time(n - 1) - this.requests.timeoutSeconds });
    }
    if (!message) return;
    const count = this.countOf(message);
    count.rows++;
    count.bytes += size;
    if (status !== 'ok') count.errors++;
    if (request && rows.answeredBy(request) === n) this.answer(request, n);
    // A device is right to ignore a damaged request.
    if (!message.replies?.length || status !== 'ok') return;
    this.lastRequest = n;
    if (rows.answeredBy(n) || this.expectsSilence(n)) return;
    this.fates.set(n, WAITING);
    this.requests.waiting++;
  }

  private expectsSilence(n: number): boolean {
    try {
      return !!this.capture.protocol.pairing.unanswered?.(this.capture.rows.frame(n));
    } catch {
      return false;
    }
  }

  /** A late reply is still a reply. */
  private answer(request: number, reply: number): void {
    const { rows } = this.capture;
    const count = this.countOf(rows.message(request)!);
    const seconds = rows.time(reply) - rows.time(request);
    (count.durations ??= new Durations()).add(seconds, reply);
    this.durations.add(seconds, reply);
    this.requests.answered++;
    if (this.fates.get(request) === WAITING) this.requests.waiting--;
    if (this.fates.get(request) === LOST) {
      this.requests.noReply--;
      count.noReply--;
    }
    this.fates.set(request, SETTLED);
  }

  private isDue(): boolean {
    const { rows, horizon } = this.capture;
    const n = this.judged + 1;
    if (n > this.counted) return false;
    // Without times, only a later request shows that the host gave up.
    if (horizon === rows.time(1)) return n < this.lastRequest;
    return rows.time(n) + this.requests.timeoutSeconds < horizon;
  }

  private judge(n: number): void {
    if (this.fates.get(n) !== WAITING) return;
    const { rows } = this.capture;
    while (this.cuts.length > 0 && this.cuts[0].row < n) this.cuts.shift();
    const unknown = this.cuts.length > 0 && rows.time(n) >= this.cuts[0].after;
    this.requests.waiting--;
    this.fates.set(n, unknown ? SETTLED : LOST);
    if (unknown) return;
    this.requests.noReply++;
    this.countOf(rows.message(n)!).noReply++;
  }

  private countOf(message: Message): Count {
    let count = this.counts.get(message);
    if (!count) this.counts.set(message, (count = { message: message.name, rows: 0, bytes: 0, errors: 0, noReply: 0 }));
    return count;
  }
}
