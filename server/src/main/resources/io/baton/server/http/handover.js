// @ts-check
// The dialog that confirms a handover.

import { handOver } from './api.js';
import { announce, byId } from './dom.js';

const dialog = byId('handover', HTMLDialogElement);
const target = byId('handover-target', HTMLSelectElement);
const confirmButton = byId('handover-confirm', HTMLButtonElement);
const error = byId('handover-error', HTMLElement);

byId('handover-cancel', HTMLButtonElement).onclick = () => dialog.close();

/**
 * @param {import('./api.js').Group} group as the operator saw it; the sentinel refuses if the master has changed since
 * @param {() => void} onStarted
 */
export function confirmHandover(group, onStarted) {
  const from = group.master.address;
  byId('handover-title', HTMLElement).textContent = `Hand over ${group.name}?`;
  byId('handover-text', HTMLElement).textContent =
    `Writes on ${from} pause until a replica has them all and takes its place, and clients must reconnect. ` +
    'If a write could be lost, the handover is given up.';
  const candidates = group.replicas.filter((replica) => !replica.objection);
  target.replaceChildren(new Option('The best replica', ''), ...candidates.map(({ address }) => new Option(address)));
  announce(error, '');

  confirmButton.onclick = async () => {
    confirmButton.disabled = true;
    try {
      await handOver({ group: group.name, from, to: target.value || undefined });
      dialog.close();
      onStarted();
    } catch (failure) {
      announce(error, /** @type {Error} */ (failure).message);
    } finally {
      confirmButton.disabled = false;
    }
  };
  dialog.showModal();
}
