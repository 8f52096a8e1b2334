// @ts-check
// Keeps the page in step with the sentinel.

import { fetchGroups } from './api.js';
import { announce, byId, element, update } from './dom.js';
import { shortIds, time } from './format.js';
import { drawGroup } from './group.js';
import { confirmHandover } from './handover.js';

const CALM_PERIOD_MILLIS = 1000;
const FAILOVER_PERIOD_MILLIS = 250;
const STUCK_MILLIS = 60_000;

const groups = byId('groups', HTMLElement);
const match = byId('match', HTMLInputElement);
const previous = byId('previous', HTMLButtonElement);
const next = byId('next', HTMLButtonElement);

/** @type {?import('./api.js').Listing} */
let shown = null;
let shownAtMillis = 0;
let skip = 0;
let latestRefresh = 0;
let timer = 0;

async function refresh() {
  clearTimeout(timer);
  const thisRefresh = ++latestRefresh;
  const result = await fetchGroups(match.value, skip).catch((/** @type {Error} */ failure) => failure);
  if (thisRefresh !== latestRefresh) return;

  if (result instanceof Error) {
    showConnection(shown ? `${result.message} The page shows how things stood at ${time(shownAtMillis)}.` : result.message);
  } else {
    showConnection('');
    show(result);
  }
  if (!document.hidden) {
    const isEventful = shown?.groups.some(
      ({ lastFailover: last }) => last?.outcome === 'running' && last.millis < STUCK_MILLIS,
    );
    timer = setTimeout(refresh, isEventful ? FAILOVER_PERIOD_MILLIS : CALM_PERIOD_MILLIS);
  }
}

/** @param {string} trouble empty if there is none */
function showConnection(trouble) {
  const connection = byId('connection', HTMLElement);
  connection.className = `status ${trouble ? 'bad' : 'good'}`;
  announce(connection, trouble ? 'Out of date' : 'Live');
  announce(byId('trouble', HTMLElement), trouble);
  groups.classList.toggle('stale', trouble !== '');
}

/** @param {import('./api.js').Listing} listing */
function show(listing) {
  shown = listing;
  shownAtMillis = Date.now();
  announce(byId('identity', HTMLElement), `Sentinel ${shortIds(listing.sentinelId)}`);
  announce(byId('version', HTMLElement), `Baton ${listing.version}`);

  const end = skip + listing.groups.length;
  byId('browse', HTMLElement).hidden = listing.total <= 1 && match.value === '' && document.activeElement !== match;
  announce(byId('range', HTMLElement), end > skip ? `${skip + 1}–${end} of ${listing.total}` : '');
  previous.hidden = skip === 0;
  next.hidden = end >= listing.total;

  const nothing = match.value || skip ? 'No group matches.' : 'This sentinel watches no group. Add one with SENTINEL MONITOR.';
  const drawn = listing.groups.map((group) => drawGroup(group, listing.mayHandOver));
  update(groups, drawn.length > 0 ? drawn : [element('p.empty', nothing)]);
}

/** @param {number} first */
function browseFrom(first) {
  skip = Math.max(0, first);
  refresh();
}

groups.addEventListener('click', ({ target }) => {
  const name = target instanceof HTMLButtonElement && target.dataset.group;
  const group = shown?.groups.find((candidate) => candidate.name === name);
  if (group) confirmHandover(group, refresh);
});
match.oninput = () => browseFrom(0);
previous.onclick = () => browseFrom(skip - (shown?.limit ?? 0));
next.onclick = () => browseFrom(skip + (shown?.limit ?? 0));
document.onvisibilitychange = refresh;
refresh();
