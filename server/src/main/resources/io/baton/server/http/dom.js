// @ts-check
// Builds and updates elements. A string always becomes a text node, never markup.

/** @typedef {Node | string | null | false} Child */
/** @typedef {'good' | 'warn' | 'bad' | 'busy'} Tone */

/**
 * @param {string} tagAndClasses such as "li.node.good"
 * @param {...Child} children
 * @returns {HTMLElement}
 */
export function element(tagAndClasses, ...children) {
  const [tag, ...classes] = tagAndClasses.split('.');
  const made = document.createElement(tag);
  made.classList.add(...classes);
  for (const child of children) {
    if (child) made.append(child);
  }
  return made;
}

/**
 * @param {Tone} tone
 * @param {string} text
 */
export function status(tone, text) {
  return element(`span.status.${tone}`, text);
}

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function byId(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`The page lacks #${id}.`);
  return found;
}

/**
 * Shows the message, or hides the element if that is empty.
 * @param {HTMLElement} notice
 * @param {string} message
 */
export function announce(notice, message) {
  notice.hidden = !message;
  update(notice, [new Text(message)]);
}

/**
 * Changes only what differs, so that focus, selection and scrolling outlast each refresh.
 * @param {Node} parent
 * @param {Node[]} children
 */
export function update(parent, children) {
  children.forEach((wanted, index) => {
    const present = parent.childNodes[index];
    if (!present) {
      parent.appendChild(wanted);
    } else if (present.nodeName !== wanted.nodeName) {
      parent.replaceChild(wanted, present);
    } else if (present instanceof HTMLElement && wanted instanceof HTMLElement) {
      copyAttributes(wanted, present);
      update(present, Array.from(wanted.childNodes));
    } else if (present.nodeValue !== wanted.nodeValue) {
      present.nodeValue = wanted.nodeValue;
    }
  });
  Array.from(parent.childNodes).slice(children.length).forEach((surplus) => surplus.remove());
}

/**
 * @param {HTMLElement} from
 * @param {HTMLElement} to
 */
function copyAttributes(from, to) {
  for (const name of new Set([...from.getAttributeNames(), ...to.getAttributeNames()])) {
    const value = from.getAttribute(name);
    if (value === null) {
      to.removeAttribute(name);
    } else if (name === 'style') {
      to.style.cssText = value; // The page's security policy forbids setting the attribute.
    } else if (value !== to.getAttribute(name)) {
      to.setAttribute(name, value);
    }
  }
}
