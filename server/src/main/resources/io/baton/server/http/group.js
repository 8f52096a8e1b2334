// @ts-check
// Draws a group as it is now: its servers, its sentinels and the doctor's findings.

import { element, status } from './dom.js';
import { bytes, counted, shortIds } from './format.js';
import { drawEvents, drawFailover } from './history.js';
import { drawMembers, hasMajority } from './members.js';

/** @typedef {import('./api.js').Group} Group */
/** @typedef {import('./dom.js').Tone} Tone */

/** @type {Record<import('./api.js').State, [Tone, string]>} */
const STATES = {
  up: ['good', 'Up'],
  unreachable: ['warn', 'Unreachable'],
  down: ['bad', 'Down'],
  'objectively-down': ['bad', 'Down by quorum'],
};

/**
 * @param {Group} group
 * @param {boolean} mayHandOver
 */
export function drawGroup(group, mayHandOver) {
  return element(
    'article.group',
    element(
      'header',
      element('div.title', element('h2', group.name), element('span.verdict', status(...verdict(group)))),
      handoverButton(group, mayHandOver),
    ),
    element('div.panels', drawServers(group), drawSentinels(group)),
    group.durable && drawMembers(group.durable),
    drawFindings(group.problems),
    element('div.panels', drawFailover(group.lastFailover), drawEvents(group)),
  );
}

/**
 * @param {Group} group
 * @returns {[Tone, string]}
 */
function verdict(group) {
  if (group.durable && !hasMajority(group.durable)) return ['bad', 'No majority'];
  if (group.failoverStep) return ['busy', group.lastFailover?.kind === 'handover' ? 'Handing over' : 'Failing over'];
  if (group.master.state.endsWith('down')) return ['bad', 'Master down'];
  if (!group.quorum.holds) return ['bad', 'No quorum'];
  const isWhole = group.problems.length === 0 && group.replicas.every((replica) => replica.linked);
  return isWhole ? ['good', 'Healthy'] : ['warn', 'Needs attention'];
}

/**
 * @param {Group} group
 * @param {boolean} mayHandOver
 */
function handoverButton(group, mayHandOver) {
  const button = element('button.primary', 'Hand over…');
  const obstacle = mayHandOver ? obstacleToHandover(group) : 'Your user may not run SENTINEL FAILOVER.';
  button.dataset.group = group.name;
  button.title = obstacle;
  button.toggleAttribute('disabled', obstacle !== '');
  return button;
}

/** @param {Group} group */
function obstacleToHandover(group) {
  if (group.failoverStep) return 'A failover is under way.';
  if (group.master.state !== 'up') return 'The master does not answer.';
  if (!group.quorum.holds) return 'Too few sentinels answer.';
  return group.replicas.some((replica) => !replica.objection) ? '' : 'No replica can be promoted.';
}

/** @param {Group} group */
function drawServers({ master, replicas, configEpoch }) {
  const [tone, label] = STATES[master.state];
  const figures = master.keys === null || master.offset === null
    ? 'No figures yet'
    : `${counted(master.keys, 'key')} · offset ${master.offset.toLocaleString('en')}`;
  return element(
    'section.servers',
    element('h3', 'Servers', element('span.muted', `epoch ${configEpoch}`)),
    element(
      'div.tree',
      drawNode(`master.${tone}`, 'Master', status(tone, label), master.address, figures),
      replicas.length > 0 && element('ul.replicas', ...replicas.map(drawReplica)),
    ),
  );
}

/** @param {import('./api.js').Replica} replica */
function drawReplica(replica) {
  /** @type {[Tone, string]} */
  const link = replica.linked ? ['good', 'Link up'] : ['warn', 'Link down'];
  const [tone, label] = replica.state === 'up' ? link : STATES[replica.state];
  const lag = replica.lagBytes === null || replica.state !== 'up' ? 'Lag unknown' : `Lag ${bytes(replica.lagBytes)}`;
  return element(
    `li.${tone}`,
    drawNode(`replica.${tone}`, 'Replica', status(tone, label), replica.address, `${lag} · priority ${replica.priority}`),
  );
}

/**
 * @param {string} classes
 * @param {string} role
 * @param {HTMLElement} state
 * @param {string} address
 * @param {string} figures
 */
function drawNode(classes, role, state, address, figures) {
  return element(
    `div.node.${classes}`,
    element('div.line', element('span.role', role), state),
    element('div.address', address),
    element('div.muted', figures),
  );
}

/** @param {Group} group */
function drawSentinels(group) {
  const { holds, configured, votesNeeded, reachable } = group.quorum;
  return element(
    'section.sentinels',
    element('h3', 'Sentinels', holds ? status('good', 'Quorum holds') : status('bad', 'No quorum')),
    element('ul', ...group.sentinels.map((sentinel) => drawSentinel(sentinel, group))),
    element(
      'p.muted',
      `${reachable} of ${group.sentinels.length} answer. A failover takes ${configured} to see the master down,`,
      ` and ${counted(votesNeeded, 'vote')}.`,
    ),
  );
}

/**
 * @param {import('./api.js').Sentinel} sentinel
 * @param {Group} group
 */
function drawSentinel(sentinel, group) {
  const vote = sentinel.votedFor && `voted for ${shortIds(sentinel.votedFor)} in epoch ${sentinel.votedInEpoch}`;
  const belief = sentinel.master ? `Master ${sentinel.master}, epoch ${sentinel.configEpoch}` : 'No hello yet';
  const name = element('span.name', sentinel.address ?? 'This sentinel', element('code.muted', shortIds(sentinel.id)));
  name.title = vote || 'No vote known';
  return element('li', element('div.line', name, status(...opinion(sentinel, group))), element('div.muted', belief));
}

/**
 * @param {import('./api.js').Sentinel} sentinel
 * @param {Group} group
 * @returns {[Tone, string]}
 */
function opinion(sentinel, group) {
  if (sentinel.state !== 'up') return STATES[sentinel.state];
  if (sentinel.seesMasterDown) return ['bad', 'Sees master down'];
  if (sentinel.master && sentinel.configEpoch !== group.configEpoch) return ['warn', 'In another epoch'];
  return STATES.up;
}

/** @param {string[]} problems */
function drawFindings(problems) {
  const findings = problems.length > 0 ? problems : ['Nothing stands in the way of a failover.'];
  return element(
    `section.findings.${problems.length > 0 ? 'warn' : 'good'}`,
    element('h3', 'Doctor'),
    element('ul', ...findings.map((finding) => element('li', shortIds(finding)))),
  );
}
