import { CircleAlert, CornerDownLeft, Funnel, History, X } from 'lucide-react';
import { type KeyboardEvent, useId, useLayoutEffect, useRef, useState } from 'react';
import { flushSync } from 'react-dom';
import type { FilterFault } from '../../app/api/filter.ts';
import type { Completion } from '../../app/filter/complete.ts';
import { useCapture, useCaptureStore } from '../capture/store.ts';
import { IconButton } from '../controls/Button.tsx';
import { keyLabel } from '../controls/keys.ts';
import { attempt } from '../controls/toast.tsx';
import { api } from '../host/connection.ts';
import { useAnswer } from '../host/poll.ts';
import { runCommand, useCommand } from '../shell/commands.ts';
import { applyFilter } from './apply.ts';
import { recentFilters } from './history.ts';
import { Suggestions } from './Suggestions.tsx';

const FILTER_KEYS = 'Mod+/';

/** The display filter. It is checked as it is typed, and applied by Enter. */
export function FilterBox() {
  const store = useCaptureStore();
  const tab = useCapture((capture) => capture.tab);
  const applied = useCapture(({ state }) => state.filter);
  const protocol = useCapture(({ state }) => state.protocol);
  const dissection = useCapture(({ state }) => state.dissection);
  const id = useId();
  const input = useRef<HTMLInputElement>(null);
  const underlay = useRef<HTMLDivElement>(null);
  const [text, setText] = useState(applied);
  const [caret, setCaret] = useState(0);
  const [list, setList] = useState<'next' | 'recent'>();
  const [active, setActive] = useState(-1);

  // Other panes set filters too. The echo of the user's own must not undo what was typed since.
  const [seen, setSeen] = useState<{ applied: string; sent?: string }>({ applied });
  if (seen.applied !== applied) {
    setSeen({ applied });
    if (applied !== seen.sent) setText(applied);
  }

  const check = async (at = caret) => ({ ...(await api.filter.check({ tab, text, caret: at })), text, caret: at });
  const { value: answer } = useAnswer(check, [text, caret, dissection]);
  const recent = (): Completion => ({
    from: 0,
    to: text.length,
    suggestions: recentFilters(protocol).map((old) => ({ text: old, hint: '' })),
  });
  const offered = list === 'recent' ? recent() : list && answer;
  // A lone suggestion that has been typed in full is no help.
  const typedOut = offered?.suggestions.length === 1 && offered.suggestions[0].text === text.slice(offered.from);
  const suggestions = offered && !(typedOut && list === 'next') ? offered.suggestions : [];
  // What is only unfinished is not yet wrong.
  const unfinished = list === 'next' && (suggestions.length > 0 || answer?.fault?.size === 0);
  const fault = answer?.text === text && !unfinished ? answer.fault : undefined;

  const scrollAlong = () => underlay.current?.scrollTo(input.current!.scrollLeft, 0);
  useLayoutEffect(() => void scrollAlong());

  function show(which: typeof list) {
    setList(which);
    setActive(-1);
  }

  async function apply(expression: string) {
    show(undefined);
    setText(expression);
    const { fault: found } = await api.filter.check({ tab, text: expression, caret: 0 });
    if (found) return input.current?.setSelectionRange(found.at, found.at + found.size);
    setSeen({ applied, sent: expression.trim() });
    await applyFilter(store, expression);
  }

  async function accept(index: number) {
    if (list === 'recent') return apply(suggestions[index].text);
    // A fast typist is ahead of the list.
    const now = answer?.text === text && answer.caret === caret ? answer : await check();
    const chosen = now.suggestions.at(index);
    if (!chosen || input.current?.value !== text) return;
    const head = `${text.slice(0, now.from)}${chosen.text} `;
    flushSync(() => {
      setText(head + text.slice(now.to).trimStart());
      setCaret(head.length);
      show('next');
    });
    input.current.setSelectionRange(head.length, head.length);
  }

  function onKeyDown(event: KeyboardEvent) {
    if (event.altKey || event.nativeEvent.isComposing) return;
    const { length } = suggestions;
    const move = (step: number) =>
      length > 0
        ? setActive(active < 0 && step < 0 ? length - 1 : (active + step + length) % length)
        : show(step < 0 ? 'recent' : 'next');
    // Tab leaves the box unless there is something begun or chosen to complete.
    const completes = list && !event.shiftKey && (active >= 0 || (length > 0 && /\S/.test(text[caret - 1] ?? '')));
    const action = {
      ArrowDown: () => move(1),
      ArrowUp: () => move(-1),
      Enter: () => (active >= 0 && active < length ? accept(active) : apply(text)),
      Escape: () =>
        length > 0 ? show(undefined) : text.trim() === applied ? runCommand('list.focus') : setText(applied),
      Tab: completes ? () => accept(Math.max(active, 0)) : undefined,
      ' ': event.ctrlKey ? () => show('next') : undefined,
    }[event.key];
    if (!action) return;
    event.preventDefault();
    void attempt(action);
  }

  function focus(which?: typeof list) {
    input.current?.focus();
    input.current?.select();
    show(which);
  }
  useCommand({ id: 'filter.focus', title: 'Filter the rows', keys: FILTER_KEYS, run: () => focus() });
  useCommand({ id: 'filter.clear', title: 'Clear the filter', enabled: applied !== '', run: () => apply('') });

  const pending = text.trim() !== applied;
  return (
    <div className={`filter-box ${fault ? 'faulty' : applied && !pending ? 'applied' : ''}`}>
      <Funnel />
      <div className="filter-text mono">
        <div ref={underlay} className="underlay" aria-hidden>
          {fault && <Underline text={text} fault={fault} />}
        </div>
        <input
          ref={input}
          role="combobox"
          aria-label="Filter"
          aria-autocomplete="list"
          aria-expanded={suggestions.length > 0}
          aria-controls={suggestions.length > 0 ? id : undefined}
          aria-activedescendant={active >= 0 ? `${id}-${active}` : undefined}
          aria-invalid={!!fault}
          placeholder={`Filter, such as status != ok && dir == rx (${keyLabel(FILTER_KEYS)})`}
          spellCheck={false}
          autoComplete="off"
          value={text}
          onChange={({ target: { value, selectionStart } }) => {
            setText(value);
            setCaret(selectionStart ?? 0);
            show('next');
            if (value === '' && applied !== '') void attempt(() => apply(''));
          }}
          onSelect={({ currentTarget }) => setCaret(currentTarget.selectionStart ?? 0)}
          onScroll={scrollAlong}
          onKeyDown={onKeyDown}
          onBlur={() => show(undefined)}
        />
        {suggestions.length > 0 && (
          <Suggestions
            id={id}
            column={offered!.from}
            suggestions={suggestions}
            active={active}
            onPick={(index) => attempt(() => accept(index))}
          />
        )}
        {fault && suggestions.length === 0 && (
          <p className="filter-fault" role="alert">
            <CircleAlert /> {fault.message}
          </p>
        )}
        {list === 'recent' && suggestions.length === 0 && !fault && (
          <p className="filter-fault muted">No filter has been used with this protocol yet.</p>
        )}
      </div>
      {pending && (
        <IconButton
          icon={CornerDownLeft}
          label="Apply (Enter)"
          tabIndex={-1}
          onClick={() => attempt(() => apply(text))}
        />
      )}
      {text && <IconButton icon={X} label="Clear the filter" onClick={() => attempt(() => apply(''))} />}
      <IconButton icon={History} label="Recent filters (Up)" tabIndex={-1} onClick={() => focus('recent')} />
    </div>
  );
}

/** Lies unseen behind the input, to draw a line under the characters at fault. */
function Underline({ text, fault: { at, size } }: { text: string; fault: FilterFault }) {
  return (
    <>
      {text.slice(0, at)}
      <mark>{text.slice(at, at + size) || ' '}</mark>
      {text.slice(at + size)}{' '}
    </>
  );
}
