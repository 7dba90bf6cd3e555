import { CircleAlert, CircleCheck, CircleX } from 'lucide-react';
import { useLayoutEffect, useRef } from 'react';
import type { RunState } from '../../app/api/scripts.ts';
import { type Entry, MOST_LOGS, tallyText } from '../../app/script/report.ts';
import { useCaptureStore } from '../capture/store.ts';
import { type EditorHandle, FaultText } from '../editor/CodePane.tsx';

const MARKS = {
  pass: <CircleCheck role="img" aria-hidden={false} aria-label="Passed" />,
  fail: <CircleX role="img" aria-hidden={false} aria-label="Failed" />,
  error: <CircleAlert role="img" aria-hidden={false} aria-label="Error" />,
  log: null,
};
const STATES = { running: 'Running', finished: 'Finished', stopped: 'Stopped' };

function standing({ state, test, tally, question }: RunState): string {
  const now = question ? 'Waiting for your answer' : test ? `Running "${test}"` : STATES[state];
  return [now, tallyText(tally)].filter(Boolean).join(': ');
}

export function Output({ run, entries, goTo }: { run?: RunState; entries: Entry[] } & EditorHandle) {
  const store = useCaptureStore();
  const list = useRef<HTMLUListElement>(null);
  const atEnd = useRef(true);
  useLayoutEffect(() => {
    if (atEnd.current) list.current!.scrollTop = list.current!.scrollHeight;
  }, [entries]);

  return (
    <div className="pane">
      <div className="pane-header">
        <h2>Output</h2>
        <span className="spacer" />
        <span role="status" aria-label="Script status" className="hint ellipsis code-standing">
          {run && standing(run)}
        </span>
      </div>
      <ul
        ref={list}
        className="code-output grow"
        aria-label="Script output"
        tabIndex={0}
        onScroll={({ currentTarget: { scrollHeight, scrollTop, clientHeight } }) =>
          (atEnd.current = scrollHeight - scrollTop - clientHeight < 20)
        }
      >
        {!run && <li className="muted">Test results and logged lines appear here.</li>}
        {run && run.said > entries.length && entries.length >= MOST_LOGS && (
          <li className="muted">Earlier logged lines were dropped.</li>
        )}
        {entries.map(({ kind, text, fault, rows, seconds }, i) => (
          <li key={i} className={kind}>
            {MARKS[kind]}
            <span className={kind === 'log' ? 'words mono' : 'words'}>
              {text && <span>{text}</span>}
              {fault && <FaultText fault={fault} file={run?.file ?? ''} goTo={goTo} />}
            </span>
            {rows.map((n) => (
              <button
                key={n}
                type="button"
                className="link"
                aria-label={`Row ${n}`}
                title={`Go to row ${n}`}
                onClick={() => store.getState().goTo(n)}
              >
                #{n}
              </button>
            ))}
            {seconds !== undefined && <span className="muted">{Math.round(seconds * 1000)}&nbsp;ms</span>}
          </li>
        ))}
      </ul>
    </div>
  );
}
