// The general views. Protocols and plugins choose among them; see protocols/kit/view.ts.
import type { Panel } from '../../protocols/kit/view.ts';
import { formatValue } from '../capture/analysis.tsx';
import { asLit, colourName, cssColour } from './colours.ts';
import { Leds, stripColumns } from './Leds.tsx';

type PanelOf<Kind> = Extract<Panel, { kind: Kind }>;

export function PanelView({ panel }: { panel: Panel }) {
  switch (panel.kind) {
    case 'pixels':
      return <Leds {...panel} columns={stripColumns(panel.colours.length)} nameOf={(i) => `Pixel ${i}`} />;
    case 'matrix': {
      const { width } = panel;
      return <Leds {...panel} columns={width} nameOf={(i) => `Column ${i % width}, row ${Math.floor(i / width)}`} />;
    }
    case 'lamps':
      return <Lamps {...panel} />;
    case 'gauges':
      return (
        <div className="gauges">
          {panel.gauges.map((gauge, i) => (
            <Gauge key={i} {...gauge} />
          ))}
        </div>
      );
    case 'facts':
      return (
        <dl className="device-facts">
          {panel.facts.map(({ label, text }, i) => (
            <div key={i}>
              <dt>{label}</dt>
              <dd>{text}</dd>
            </div>
          ))}
        </dl>
      );
  }
}

function Lamps({ lamps }: PanelOf<'lamps'>) {
  return (
    <ul className={lamps.length === 1 ? 'device-lamps single' : 'device-lamps'}>
      {lamps.map(({ label, colour, state: given }, i) => {
        const state = colour === 0 ? 'off' : given;
        const name = colourName(colour);
        const saysColour = state === 'off' || label.toLowerCase().split(/\W+/).includes(name);
        return (
          <li key={i} className={state} title={state === 'off' ? undefined : cssColour(colour)}>
            <i style={{ color: colour === 0 ? undefined : asLit(colour) }} />
            <span>
              {label}
              <small className="muted">{saysColour ? state : `${state}, ${name}`}</small>
            </span>
          </li>
        );
      })}
    </ul>
  );
}

/** Two thirds of a circle, open below. */
const ARC = 'M15.4 66A40 40 0 1 1 84.6 66';
const compact = new Intl.NumberFormat('en-US', { notation: 'compact', maximumSignificantDigits: 3 });
const brief = (end: number) =>
  Math.abs(end) < 10_000 ? Number(end.toPrecision(4)) : compact.format(end).replace('K', 'k');

function Gauge({ label, value, unit, min, max }: PanelOf<'gauges'>['gauges'][number]) {
  const share = value === undefined || max <= min ? 0 : Math.max(0, Math.min(1, (value - min) / (max - min)));
  const beyond = value === undefined ? '' : value > max ? '▲ ' : value < min ? '▼ ' : '';
  const figure =
    value === undefined ? '–' : formatValue(Number.isInteger(value) ? value : Number(value.toPrecision(5)));
  const spoken = value === undefined ? 'no reading' : `${formatValue(value, unit)}${beyond && ', off the scale'}`;
  return (
    <div
      className={beyond ? 'gauge beyond' : 'gauge'}
      role="meter"
      aria-label={label}
      aria-valuemin={min}
      aria-valuemax={max}
      aria-valuenow={min + share * (max - min)}
      aria-valuetext={spoken}
      title={`${label}: ${spoken}`}
    >
      <svg viewBox="0 0 100 82" aria-hidden>
        <path className="track" d={ARC} />
        {share > 0 && <path className="filled" d={ARC} pathLength={1} strokeDasharray={`${share} 2`} />}
        <text x="50" y="48" fontSize={Math.min(17, 104 / figure.length)} className="figure">
          {figure}
        </text>
        <text x="50" y="61">
          {beyond}
          {unit}
        </text>
        <text x="16" y="80">
          {brief(min)}
        </text>
        <text x="84" y="80">
          {brief(max)}
        </text>
      </svg>
      <span>{label}</span>
    </div>
  );
}
