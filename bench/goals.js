// Targets. Each judges our figures, and the peer's if it `needsPeer`. `met` is null where a lower bound cannot tell.
import { duration, memory, ratio } from './format.js';

function ratioGoal(target, figure, least, unit) {
  const judge = (ours, peer) => {
    const times = peer[figure] / ours[figure];
    if (peer.stopped) return { found: `over ${ratio(times)} ${unit}`, met: times >= least || null };
    return { found: `${ratio(times)} ${unit}`, met: times >= least };
  };
  return { target, needsPeer: true, judge };
}

export const faster = (times) => ratioGoal(`${times}× as fast`, 'seconds', times, 'as fast');

/** The ratio alone, for a row that has no target. */
export const compared = ratioGoal(null, 'seconds', 0, 'as fast');

export const leaner = (times) => ratioGoal(`${times}× less memory`, 'megabytes', times, 'less memory');

export const noMoreMemory = ratioGoal('no more memory', 'megabytes', 1, 'less memory');

export const withinSeconds = (most) => ({
  target: `within ${most} s`,
  judge: ({ seconds }) => ({ found: duration(seconds), met: seconds <= most }),
});

export const withinMegabytes = (most) => ({
  target: `within ${most} MB`,
  judge: ({ megabytes }) => ({ found: memory(megabytes), met: megabytes <= most }),
});

export const atMostTimes = (most) => ({
  target: `at most ${most}× the time`,
  needsPeer: true,
  judge: (ours, peer) => ({ found: `${ratio(ours.seconds / peer.seconds)} the time`, met: ours.seconds <= most * peer.seconds }),
});

export const atMostSecondsMore = (most) => ({
  target: `at most ${most} s more`,
  needsPeer: true,
  judge: (ours, peer) => ({ found: `${duration(ours.seconds - peer.seconds)} more`, met: ours.seconds - peer.seconds <= most }),
});

export function judgeGoal(goal, ours, peer) {
  if (ours.stopped) return { found: 'no verdict', met: false };
  return goal.needsPeer && !peer ? { found: 'not compared', met: null } : goal.judge(ours, peer);
}
