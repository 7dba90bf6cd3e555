import { useEffect, useEffectEvent } from 'react';
import { useCapture } from '../capture/store.ts';
import { confirmHazards } from '../composer/hazards.tsx';
import { attempt } from '../controls/toast.tsx';
import { api } from '../host/connection.ts';
import { useAnswer } from '../host/poll.ts';

const ASK_MS = 300;

/** Puts a running script's hazards to the user, whichever side pane is in front. It draws nothing. */
export function ScriptQuestions() {
  const tab = useCapture((capture) => capture.tab);
  const live = useCapture(({ state }) => state.ports.length > 0);
  const question = useAnswer(
    async () => (await api.scripts.state({ tab }))?.question,
    live,
    live ? ASK_MS : undefined,
  ).value;
  const ask = useEffectEvent(async () => {
    if (!question) return;
    const names = [...new Set(question.hazards.map(({ message }) => message))].join(' and ');
    const says = [...new Set(question.hazards.map((hazard) => hazard.says))];
    const yes = await confirmHazards(names, [
      ...says,
      'A script asks for this. If you agree, it may send it again until it ends.',
    ]);
    await api.scripts.answer({ tab, question: question.id, yes });
  });
  useEffect(() => void attempt(() => ask()), [question?.id]);
  return null;
}
