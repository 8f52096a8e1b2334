// @ts-check
// Draws a durable group's members: who has a vote, and what is committed.

import { element, status } from './dom.js';
import { counted, shortIds } from './format.js';

/** @typedef {import('./api.js').Durable} Durable */

/** @type {Record<string, string>} */
const SYNC_STATES = {
  leading: 'Leading',
  waiting: 'Writes wait',
  syncing: 'Syncing members',
  refusing: 'Refusing writes',
  joining: 'Joining',
  'catching-up': 'Catching up',
  following: 'Following',
};

/** @param {Durable} durable */
export function hasMajority({ votes, majority }) {
  return votes >= majority;
}

/** @param {Durable} durable */
export function drawMembers(durable) {
  const { epoch, majority, votes, committedOffset, members } = durable;
  const committed = committedOffset === null
    ? 'No elected master says what is committed.'
    : `Committed up to offset ${committedOffset.toLocaleString('en')}, in epoch ${epoch}.`;
  return element(
    'section.members',
    element('h3', 'Members', hasMajority(durable) ? status('good', 'Majority holds') : status('bad', 'No majority')),
    element('ul', ...members.map(drawMember)),
    element('p.muted', `${votes} of ${counted(members.length, 'vote')}. A write or an election takes ${majority}. ${committed}`),
  );
}

/** @param {import('./api.js').Member} member */
function drawMember({ name, address, syncState, hasVote, promisedEpoch, acknowledgedOffset }) {
  const tone = syncState === null ? 'bad' : hasVote ? 'good' : 'warn';
  const state = syncState === null ? 'No answer' : SYNC_STATES[syncState] ?? syncState;
  const figures = [
    acknowledgedOffset === null ? 'Offset unknown' : `Has offset ${acknowledgedOffset.toLocaleString('en')}`,
    promisedEpoch !== null && `promised epoch ${promisedEpoch}`,
  ];
  return element(
    `li.node.${tone}`,
    element('div.line', element('span.role', state), status(tone, hasVote ? 'Votes' : 'No vote')),
    element('div.name', address, name !== address && element('code.muted', shortIds(name))),
    element('div.muted', figures.filter(Boolean).join(' · ')),
  );
}
