// The row of tabs, by pointer and by keyboard.

import { byId } from "./dom.js";

const tabs = [...document.querySelectorAll<HTMLButtonElement>("[role=tab]")];

export const openTab = (): string => tabs.find((tab) => tab.ariaSelected === "true")?.value ?? "";

/** Opens the first if none has this name. */
export function selectTab(name: string | undefined): void {
  const chosen = tabs.find((tab) => tab.value === name) ?? tabs[0];
  for (const tab of tabs) {
    Object.assign(tab, { ariaSelected: String(tab === chosen), tabIndex: tab === chosen ? 0 : -1 });
    byId(tab.value).hidden = tab !== chosen;
  }
}

export function listenToTabs(changed: () => void): void {
  const open = (tab: HTMLButtonElement | undefined): void => {
    tab?.focus();
    selectTab(tab?.value);
    changed();
  };
  for (const [at, tab] of tabs.entries()) {
    tab.id = `${tab.value}-tab`;
    tab.setAttribute("aria-controls", tab.value);
    byId(tab.value).setAttribute("aria-labelledby", tab.id);
    tab.addEventListener("click", () => open(tab));
    tab.addEventListener("keydown", ({ key }) => {
      const next = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 }[key];
      if (next !== undefined) open(tabs.at(next % tabs.length));
    });
  }
}
