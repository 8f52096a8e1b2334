// @ts-check
// Draws a group's past: the steps of its last failover, and its events.

import { element, status } from './dom.js';
import { duration, shortIds, time } from './format.js';

/** @typedef {import('./api.js').Failover} Failover */

/** @type {Record<string, string>} */
const STEPS = {
  detect: 'Notice the silence',
  agree: 'Reach the quorum',
  elect: 'Elect a leader',
  choose: 'Choose a replica',
  'catch-up': 'Pause and catch up',
  fence: 'Fence a majority',
  promote: 'Promote it',
  repoint: 'Repoint the others',
  follow: 'Await the leader',
};

/** @type {Record<string, string>} */
const ABORTS = {
  '-failover-abort-not-elected': 'This sentinel was not elected.',
  '-failover-abort-no-good-slave': 'No replica could be promoted.',
  '-failover-abort-no-majority': 'No majority of the members could be fenced.',
  '-failover-abort-slave-timeout': 'The replica did not take the role in time.',
  '-failover-abort-handover': 'It was given up, because writes could have been lost.',
  '-failover-abort-master-is-back': 'The master came back.',
};

/** @type {[RegExp, import('./dom.js').Tone][]} */
const EVENT_TONES = [
  [/^\+([so]down|tilt|stranger|sync-refused|rollback|duplicate-myid|handover-forced|durable-recovered)$|abort|timeout$|error$/, 'bad'],
  [/^-([so]down|tilt)$|^\+(switch-master|failover-end)$/, 'good'],
];

/** @param {?Failover} failover */
export function drawFailover(failover) {
  if (!failover) {
    return element(
      'section.failover',
      element('h3', 'Last failover'),
      element('p.empty', 'None since this sentinel started. The steps of the next one will be timed here.'),
    );
  }
  const isLedElsewhere = failover.steps.some((step) => step.name === 'follow');
  return element(
    'section.failover',
    element(
      'h3',
      failover.outcome === 'running' ? `This ${failover.kind}` : `Last ${failover.kind}`,
      element('span.muted', time(failover.time)),
    ),
    element(
      'div.line.summary',
      element('span.name', failover.to ? `${failover.from} → ${failover.to}` : `From ${failover.from}`),
      outcome(failover),
    ),
    element('ol.steps', ...drawSteps(failover)),
    failover.abort && element('p.muted', ABORTS[failover.abort] ?? failover.abort),
    isLedElsewhere && element('p.muted', 'Another sentinel led it, and has the times of the steps that it took.'),
  );
}

/** @param {Failover} failover */
function outcome({ outcome, millis }) {
  if (outcome === 'running') return status('busy', `${duration(millis)} so far`);
  return outcome === 'completed' ? status('good', `Done in ${duration(millis)}`) : status('bad', 'Given up');
}

/** @param {Failover} failover */
function drawSteps({ steps, millis }) {
  let startMillis = 0;
  return steps.map((step) => {
    const bar = element('span.bar');
    bar.style.setProperty('--start', String(startMillis / Math.max(1, millis)));
    bar.style.setProperty('--length', String(step.millis / Math.max(1, millis)));
    startMillis += step.millis;
    return element(
      'li',
      element('span', STEPS[step.name] ?? step.name),
      element('span.track', bar),
      element('span.figure', duration(step.millis)),
    );
  });
}

/** @param {import('./api.js').Group} group */
export function drawEvents({ events }) {
  if (!events?.length) {
    const reason = events ? 'None lately.' : 'Your user may not run PSUBSCRIBE *.';
    return element('section.events', element('h3', 'Events'), element('p.empty', reason));
  }
  const list = element('ol', ...events.map(drawEvent));
  list.tabIndex = 0;
  return element('section.events', element('h3', 'Events', element('span.muted', 'newest first')), list);
}

/** @param {import('./api.js').GroupEvent} event */
function drawEvent(event) {
  const tone = EVENT_TONES.find(([channels]) => channels.test(event.channel))?.[1] ?? 'plain';
  const row = element(
    'li',
    element('span.muted', time(event.time, 3)),
    element(`code.${tone}`, event.channel),
    element('span.payload.muted', shortIds(briefly(event.payload))),
  );
  row.title = event.payload;
  return row;
}

/**
 * Leaves out what the page already says, such as the group's name and its master.
 * @param {string} payload
 */
function briefly(payload) {
  return payload
    .replace(/^slave (\S+) \S+ \d+ @ .*/, 'replica $1')
    .replace(/^sentinel \S+ (\S+) (\d+) @ .*/, 'sentinel $1:$2')
    .replace(/^master \S+ (\S+) (\d+)/, 'master $1:$2')
    .replace(/^\S+ \S+ \d+ (\S+) (\d+)$/, 'to $1:$2');
}
