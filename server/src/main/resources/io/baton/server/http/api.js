// @ts-check
// The sentinel's JSON routes, and the shapes of what they return.

/** @typedef {'up' | 'unreachable' | 'down' | 'objectively-down'} State */
/** @typedef {{address: string, state: State, silentMillis: number, offset: ?number, keys: ?number}} Master */
/** @typedef {{holds: boolean, configured: number, votesNeeded: number, reachable: number}} Quorum */
/** @typedef {{time: number, channel: string, payload: string}} GroupEvent */
/** @typedef {{name: string, millis: number}} Step */

/**
 * @typedef {object} Replica
 * @property {string} address
 * @property {State} state
 * @property {boolean} linked
 * @property {?number} lagBytes
 * @property {number} priority
 * @property {?string} objection
 */

/**
 * @typedef {object} Sentinel
 * @property {string} id
 * @property {?string} address
 * @property {State} state
 * @property {?string} master
 * @property {?number} configEpoch
 * @property {boolean} seesMasterDown
 * @property {?string} votedFor
 * @property {number} votedInEpoch
 */

/**
 * @typedef {object} Member
 * @property {string} name
 * @property {string} address
 * @property {?string} syncState
 * @property {boolean} hasVote
 * @property {?number} promisedEpoch
 * @property {?number} acknowledgedOffset
 */

/**
 * @typedef {object} Durable
 * @property {number} epoch
 * @property {number} majority
 * @property {number} votes
 * @property {?number} committedOffset
 * @property {Member[]} members
 */

/**
 * @typedef {object} Failover
 * @property {'failover' | 'handover'} kind
 * @property {'running' | 'completed' | 'aborted'} outcome
 * @property {?string} abort
 * @property {string} from
 * @property {?string} to
 * @property {number} time
 * @property {number} millis
 * @property {Step[]} steps
 */

/**
 * @typedef {object} Group
 * @property {string} name
 * @property {number} configEpoch
 * @property {Master} master
 * @property {Replica[]} replicas
 * @property {Sentinel[]} sentinels
 * @property {Quorum} quorum
 * @property {?Durable} durable
 * @property {?string} failoverStep
 * @property {string[]} problems
 * @property {?Failover} lastFailover
 * @property {?GroupEvent[]} events
 */

/**
 * @typedef {object} Listing
 * @property {string} sentinelId
 * @property {string} version
 * @property {string} user
 * @property {boolean} mayHandOver
 * @property {number} total
 * @property {number} limit
 * @property {Group[]} groups
 */

const TIMEOUT_MILLIS = 5000;

/**
 * @param {string} match
 * @param {number} skip
 * @returns {Promise<Listing>}
 */
export function fetchGroups(match, skip) {
  return ask(`api/groups?${new URLSearchParams({ match, skip: String(skip) })}`, {});
}

/**
 * @param {{group: string, from: string, to?: string}} order
 * @returns {Promise<unknown>}
 */
export function handOver(order) {
  const headers = { 'Content-Type': 'application/json' };
  return ask('api/handover', { method: 'POST', headers, body: JSON.stringify(order) });
}

/**
 * Throws an error whose message is fit to show.
 * @param {string} path
 * @param {RequestInit} options
 */
async function ask(path, options) {
  // Not relative to the page's whole URL, since fetch refuses one that has a password in it.
  const url = new URL(path, location.origin + location.pathname);
  const response = await fetch(url, { ...options, signal: AbortSignal.timeout(TIMEOUT_MILLIS) }).catch(() => {
    throw new Error('This sentinel does not answer.');
  });
  if (!response.ok) {
    throw new Error((await response.text()).trim());
  }
  return response.json();
}
