import './composer.css';
import { Copy, RotateCcw, SendHorizontal, TriangleAlert } from 'lucide-react';
import { useState } from 'react';
import type { CaptureState } from '../../app/api/capture.ts';
import { canTransmit } from '../../app/ports.ts';
import { fromHex } from '../../protocols/kit/bytes.ts';
import { messageOf } from '../../protocols/kit/errors.ts';
import type { FormField, MessageInfo, Values } from '../../protocols/kit/shapes.ts';
import { copyActions } from '../capture/copy.ts';
import { counted } from '../capture/format.ts';
import { type Draft, useCapture, useCaptureStore } from '../capture/store.ts';
import { Button, IconButton } from '../controls/Button.tsx';
import { EmptyState } from '../controls/EmptyState.tsx';
import { Checkbox, Select } from '../controls/inputs.tsx';
import { keyLabel } from '../controls/keys.ts';
import { MenuButton } from '../controls/Menu.tsx';
import { api } from '../host/connection.ts';
import { useAnswer } from '../host/poll.ts';
import { useCommand } from '../shell/commands.ts';
import { Editing, Fields, hasError } from './Fields.tsx';
import { confirmHazards } from './hazards.tsx';
import { withValue } from './values.ts';

const SEND_KEYS = 'Mod+Enter';
/** More hex than this is cut in the preview; Copy gives all of it. */
const MOST_HEX = 3 * 1024;
const GROUPS = { host: 'From the host', either: 'From either side', device: 'From the device' };

/** Why nothing can be sent in this tab, if that is so. */
export function sendObstacle({ source, ports }: CaptureState): string | undefined {
  if (!source) return 'A file has no port to send to.';
  if (!canTransmit(source.mode)) return 'Listen only: nothing can be sent.';
  return ports.length === 0 ? 'Start the capture to send.' : undefined;
}

/** The host's messages first. */
const inOrder = (messages: MessageInfo[]): MessageInfo[] =>
  Object.keys(GROUPS).flatMap((role) => messages.filter(({ from }) => (from ?? 'either') === role));

export function Composer() {
  const messages = inOrder(useCapture(({ protocol }) => protocol.messages));
  const draft = useCapture((capture) => capture.draft);
  const known = messages.find(({ name }) => name === draft?.message);
  // What is offered unasked does no harm, and if possible gets an answer.
  const harmless = messages.filter(({ hazards, from }) => hazards.length === 0 && from !== 'device');
  const message = known ?? harmless.find(({ replies }) => replies.length > 0) ?? harmless[0] ?? messages[0];
  if (!message)
    return <EmptyState title="This protocol has no messages to compose" hint="Choose another in the toolbar." />;
  return (
    <MessageForm
      messages={messages}
      message={message}
      draft={(known && draft) ?? { message: message.name, values: {} }}
    />
  );
}

function MessageForm({ messages, message, draft }: { messages: MessageInfo[]; message: MessageInfo; draft: Draft }) {
  const store = useCaptureStore();
  const { tab, compose } = store.getState();
  const obstacle = useCapture(({ state }) => sendObstacle(state));
  const dissection = useCapture(({ state }) => state.dissection);
  // A frame may depend on the conversation so far, so each send makes a new preview.
  const [sent, setSent] = useState<{ count: number; failure?: string }>({ count: 0 });
  const answer = useAnswer(() => api.composer.preview({ tab, ...draft }), [draft, dissection, sent.count]);
  const preview = answer.value?.message === draft.message ? answer.value : undefined;
  const { form = [], hex, errors = [], hazards = [] } = preview ?? {};
  const { values } = draft;

  function edit(changed: Draft) {
    compose(changed);
    if (sent.failure) setSent({ count: sent.count });
  }
  const set = (path: FormField['path'], value: unknown) =>
    edit({ ...draft, values: withValue(values, form, path, value) as Values });

  async function send() {
    try {
      const held = await api.composer.send({ tab, ...draft });
      if (held.length > 0) {
        if (!(await confirmHazards(draft.message, held))) return;
        await api.composer.send({ tab, ...draft, confirmed: true });
      }
      setSent(({ count }) => ({ count: count + 1 }));
      store.setState({ following: true });
    } catch (error) {
      setSent(({ count }) => ({ count, failure: messageOf(error) }));
    }
  }
  const ready = !obstacle && errors.length === 0;
  useCommand({ id: 'compose.send', title: 'Send the composed message', keys: SEND_KEYS, enabled: ready, run: send });

  const fault = answer.error ?? (hasError(form) ? 'Correct the marked fields.' : errors.join('\n'));
  return (
    <div className="pane composer" role="form" aria-label="Composer">
      <div className="composer-top">
        <Select
          aria-label="Message"
          data-region
          value={message.name}
          choices={messages.map(({ name, from }) => ({ value: name, label: name, group: GROUPS[from ?? 'either'] }))}
          onChange={(name) => edit({ message: name, values: {} })}
        />
        <IconButton icon={RotateCcw} label="Reset to the defaults" onClick={() => edit({ ...draft, values: {} })} />
      </div>
      <div className="scroll composer-fields">
        {message.help && <p className="hint">{message.help}</p>}
        <Editing value={{ values, set }}>
          <Fields key={message.name} fields={form} />
        </Editing>
        {preview && form.every(({ info }) => info.computed) && <p className="hint">There is nothing to fill in.</p>}
      </div>
      <div className="composer-bottom">
        {hazards.map((hazard) => (
          <p key={hazard} className="hazard">
            <TriangleAlert role="img" aria-hidden={false} aria-label="Hazard" />
            {hazard}
          </p>
        ))}
        <div className="composer-line">
          <span className="heading">Frame</span>
          <span className="hint">{hex !== undefined && counted(Math.ceil(hex.length / 3), 'byte')}</span>
          <span className="spacer" />
          <MenuButton look="quiet" icon={Copy} disabled={!hex} items={copyActions(() => fromHex(hex ?? ''), draft)}>
            Copy
          </MenuButton>
        </div>
        <output className={fault ? 'frame field-error' : 'frame mono'} aria-label="Frame" aria-live="off" tabIndex={0}>
          {fault || (hex && hex.length > MOST_HEX ? `${hex.slice(0, MOST_HEX)}…` : hex)}
        </output>
        {sent.failure && (
          <p className="field-error" role="alert">
            {sent.failure}
          </p>
        )}
        <div className="composer-line">
          <Checkbox
            title="Allows whatever fits on the wire, also outside the range that the protocol states."
            value={Boolean(values.unchecked)}
            onChange={(on) => set(['unchecked'], on || undefined)}
          >
            Allow out-of-range values
          </Checkbox>
          <span className="spacer" />
          <Button look="primary" icon={SendHorizontal} title={keyLabel(SEND_KEYS)} disabled={!ready} onClick={send}>
            {hazards.length > 0 ? 'Send…' : 'Send'}
          </Button>
        </div>
        {obstacle && <p className="hint obstacle">{obstacle}</p>}
      </div>
    </div>
  );
}
