// What a test can do to the page. All that it sees, and any error, is left in the document.
const see = (...values) => (document.documentElement.appendChild(document.createElement("samp")).textContent = values.join("|"));
const click = (id) => document.getElementById(id).click();
const press = (key) => document.body.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
const text = (id) => (document.getElementById(id).checkVisibility() ? document.getElementById(id).textContent : "hidden");
addEventListener("error", (event) => see("error", event.message), true);
console.error = (...values) => see("error", ...values);
