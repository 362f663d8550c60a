// The page's state as the end of its address. An option is the value of the control that has its name.

export type Fields = Map<string, string>;

export interface Address {
  fields: Fields;
  /** Whether it had a `%` that is no escape, and so was taken as it stood. */
  isMangled: boolean;
}

/** `#term=` has nothing but the text after it. It is read as one term if it can be, and given a minute. */
const TERM = "#term=";
const TERM_OPTIONS = { whole: "1", to: "unicode", timeout: "60" };

export function readAddress(hash: string): Address {
  const address: Address = { fields: new Map(), isMangled: false };
  // `URLSearchParams` would take the prelude's `+` for a space.
  const add = (name: string, value: string): void => {
    try {
      address.fields.set(name, decodeURIComponent(value));
    } catch {
      address.fields.set(name, value);
      address.isMangled = true;
    }
  };
  if (hash.startsWith(TERM)) {
    add("text", hash.slice(TERM.length));
    for (const [name, value] of Object.entries(TERM_OPTIONS)) add(name, value);
  } else {
    for (const [, name = "", value = ""] of hash.slice(1).matchAll(/([^&=]+)=([^&]*)/g)) add(name, value);
  }
  return address;
}

/** Programs that find links in messages stop short at a bracket or a last dot, so those are escaped too. */
export function writeAddress(fields: Fields): string {
  const escape = (value: string): string =>
    encodeURIComponent(value.toWellFormed()).replace(
      /[()'*!]|\.$/g,
      (sign) => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`,
    );
  return `#${[...fields].map(([name, value]) => `${name}=${escape(value)}`).join("&")}`;
}

type Control = HTMLInputElement | HTMLSelectElement;

/** The radio buttons only show which term is chosen. */
export const controls = (): Control[] => [
  ...document.querySelectorAll<Control>("select[name], [type=checkbox]"),
];

const valueOf = (control: Control): string =>
  control instanceof HTMLSelectElement ? control.value : String(Number(control.checked));
const defaultOf = (control: Control): string =>
  control instanceof HTMLSelectElement
    ? (control.options[0]?.value ?? "")
    : String(Number(control.defaultChecked));

/** The value of an option. That of a checkbox is 0 or 1. */
export function setting(name: string): string {
  const control = controls().find((control) => control.name === name);
  if (!control) throw new Error(`the page has no option ${name}`);
  return valueOf(control);
}

export const isOn = (name: string): boolean => setting(name) === "1";

/** The options that are not as they are on a fresh page. */
export function changedSettings(): Fields {
  const changed = controls().filter((control) => valueOf(control) !== defaultOf(control));
  return new Map(changed.map((control) => [control.name, valueOf(control)]));
}

/** Sets every option. One that is missing, or that has a value which its control lacks, gets its default. */
export function applySettings(fields: Fields): void {
  for (const control of controls()) {
    const value = fields.get(control.name) ?? defaultOf(control);
    if (control instanceof HTMLInputElement) {
      control.checked = value === "1";
    } else {
      control.value = value;
      control.selectedIndex = Math.max(0, control.selectedIndex);
    }
  }
}
