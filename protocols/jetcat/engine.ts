// A small turbine for the simulated ECU: its states, speed and temperature.
import type { OffCondition, State } from './tables.ts';

export const IDLE_RPM = 33_000;
export const MAX_RPM = 105_000;
const MAX_THRUST = 300;
const AMBIENT = 18;

interface Phase {
  state: State;
  seconds: number;
  rpm: number;
  egt: number;
  /** What starter and igniter draw from the battery. */
  amps: number;
}

/** The order in which a real kerosene start goes. */
const START: Phase[] = [
  { state: 'PreHeat1', seconds: 1, rpm: 3300, egt: 60, amps: 10.8 },
  { state: 'PreHeat2', seconds: 1, rpm: 3300, egt: 120, amps: 10.8 },
  { state: 'Ignite', seconds: 1, rpm: 5000, egt: 260, amps: 11.5 },
  { state: 'Acceleration delay', seconds: 0.5, rpm: 7000, egt: 380, amps: 12 },
  { state: 'Keros.FullOn', seconds: 1, rpm: 12_000, egt: 560, amps: 14 },
  { state: 'Accelerate', seconds: 1.5, rpm: 36_000, egt: 690, amps: 6 },
  { state: 'Stabilize', seconds: 1, rpm: 40_000, egt: 610, amps: 0.6 },
  { state: 'Learn LO', seconds: 1, rpm: IDLE_RPM, egt: 560, amps: 0.5 },
];
const COOLING: Phase = { state: 'Slow Down, cooling', seconds: 4, rpm: 0, egt: AMBIENT, amps: 2.5 };
const OFF: Phase = { state: 'OFF', seconds: Infinity, rpm: 0, egt: AMBIENT, amps: 0.18 };
const RUN: Phase = { state: 'Run (reg.)', seconds: Infinity, rpm: IDLE_RPM, egt: 560, amps: 0.5 };

/** From 0 at idle to 1 at full speed. */
export const speedShare = (rpm: number) => Math.max(0, (rpm - IDLE_RPM) / (MAX_RPM - IDLE_RPM));
/** Thrust grows with the square of the speed, near enough. */
export const rpmForThrust = (percent: number) => IDLE_RPM + (MAX_RPM - IDLE_RPM) * Math.sqrt(percent / 100);

export class Engine {
  rpm = 0;
  egt = AMBIENT;
  fuelConsumed = 0;
  runsOk = 41;
  runsAborted = 2;
  lastOff = {};
  private phase = OFF;
  private inPhase = 0;
  private runTime = 0;
  private demand = IDLE_RPM;

  get state(): State {
    return this.phase.state;
  }

  /** Starting or running. */
  get isLit(): boolean {
    return this.phase !== OFF && this.phase !== COOLING;
  }

  get isRunning(): boolean {
    return this.phase === RUN;
  }

  get setRpm(): number {
    return this.isRunning ? this.demand : 0;
  }

  get amps(): number {
    return this.phase.amps;
  }

  get thrustPercent(): number {
    return this.isLit ? 100 * speedShare(this.rpm) ** 2 : 0;
  }

  get thrust(): number {
    return this.isLit ? MAX_THRUST * (this.rpm / MAX_RPM) ** 2.6 : 0;
  }

  get pumpVolts(): number {
    return this.isLit ? Math.min(this.rpm / IDLE_RPM, 1) + 0.09 * this.thrustPercent : 0;
  }

  /** In ml/min. */
  get fuelFlow(): number {
    return Math.round(98 * this.pumpVolts);
  }

  start(): void {
    if (this.phase !== OFF) return;
    this.runTime = 0;
    this.demand = IDLE_RPM;
    this.enter(START[0]);
  }

  stop(offCondition: OffCondition): void {
    if (!this.isLit) return;
    if (this.isRunning) this.runsOk++;
    else this.runsAborted++;
    this.lastOff = {
      offCondition,
      lastRunTime: Math.min(Math.round(this.runTime), 0xffff),
      lastOffRpm: this.rpm,
      lastOffEgt: this.egt,
      lastOffPump: this.pumpVolts,
      lastOffState: this.state,
    };
    this.enter(COOLING);
  }

  throttle(rpm: number): void {
    this.demand = Math.min(Math.max(rpm, IDLE_RPM), MAX_RPM);
  }

  advance(seconds: number): void {
    const { phase } = this;
    const rpm = this.isRunning ? this.demand : phase.rpm;
    // Accelerating takes extra fuel, which shows as a peak in the temperature.
    const egt = this.isRunning ? phase.egt + 1.6 * this.thrustPercent + (rpm - this.rpm) / 500 : phase.egt;
    this.rpm = Math.abs(rpm - this.rpm) < 50 ? rpm : this.rpm + (rpm - this.rpm) * 1.8 * seconds;
    this.egt += (egt - this.egt) * (this.isLit ? 2 : 0.6) * seconds;
    this.fuelConsumed += (this.fuelFlow * seconds) / 60;
    if (this.isLit) this.runTime += seconds;
    this.inPhase += seconds;
    if (this.inPhase + 1e-6 < phase.seconds) return;
    this.enter(phase === COOLING ? OFF : (START[START.indexOf(phase) + 1] ?? RUN));
  }

  private enter(phase: Phase): void {
    this.phase = phase;
    this.inPhase = 0;
  }
}
