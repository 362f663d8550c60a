// Small helpers for the document. Users' text only ever goes in as text.

export function find<T extends Element>(
  selector: string,
  type: new () => T,
  within: ParentNode = document,
): T {
  const found = within.querySelector(selector);
  if (!(found instanceof type)) throw new Error(`the page lacks ${selector}`);
  return found;
}

export const byId = (id: string): HTMLElement => find(`#${id}`, HTMLElement);
export const button = (id: string): HTMLButtonElement => find(`#${id}`, HTMLButtonElement);

export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

export const count = (number: number | bigint): string => number.toLocaleString("en");
export const plural = (number: number, noun: string): string =>
  `${count(number)} ${noun}${number === 1 ? "" : "s"}`;
export const cut = (text: string, most: number): string =>
  text.length > most ? `${text.slice(0, most).toWellFormed()}…` : text;

/** A message of the library's, whose terms stand in backticks. */
export function prose(message: string): (Node | string)[] {
  return message.split("`").map((part, at) => (at % 2 === 1 ? make("code", "", part) : part));
}

/** The same, as a sentence. */
export const sentence = (message: string): (Node | string)[] =>
  prose(`${message.charAt(0).toUpperCase()}${message.slice(1)}.`);
