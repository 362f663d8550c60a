// Call by need in plain JavaScript: a value is a function, and an argument is a memoised thunk.
const delay = (code) => ({ code, value: null });
const ready = (value) => ({ code: null, value });
function force(thunk) {
  if (thunk.code !== null) {
    thunk.value = thunk.code();
    thunk.code = null;
  }
  return thunk.value;
}

// A neutral term is a function too, which remembers how to write itself.
function neutral(write) {
  return Object.assign((argument) => neutral((depth) => `${write(depth)} (${quote(force(argument), depth)})`), { write });
}
function quote(value, depth) {
  return value.write ? value.write(depth) : `v${depth}: ${quote(value(ready(neutral(() => `v${depth}`))), depth + 1)}`;
}
