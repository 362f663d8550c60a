// The editor, apart from the results in it.

import { closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { HighlightStyle, StreamLanguage, bracketMatching, syntaxHighlighting } from "@codemirror/language";
import { EditorView, type ViewUpdate, keymap, lineNumbers, placeholder } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { isOn, setting } from "./address.js";
import { byId } from "./dom.js";
import { results } from "./results.js";

/** Colours for what the notations have in common. Only the library knows how a text is really read. */
const language = StreamLanguage.define({
  token(stream) {
    const startsWord = stream.sol() || /\s/.test(stream.string.charAt(stream.pos - 1));
    if (startsWord && stream.match(/^(--|#|\/\/).*/)) return "comment";
    if (stream.match(/^(λ|𝜆|\\lambda|\\|->|=>|→|\.|(lambda|fun)\b)/u)) return "operator";
    if (stream.match(/^(=[a-z*~:]+>|==|!=|:=|=|(import|let|in|where|eval|conf|const|define|def)(?![\w']))/))
      return "keyword";
    if (stream.match(/^\d+(?![\w'?])/)) return "number";
    if (!stream.match(/^[+-]?\w[\w']*/)) stream.next();
    return null;
  },
  languageData: { commentTokens: { line: "--" }, closeBrackets: { brackets: ["(", "["] } },
});

const colours = HighlightStyle.define([
  { tag: tags.comment, class: "comment" },
  { tag: tags.operator, class: "binder" },
  { tag: tags.keyword, class: "keyword" },
  { tag: tags.number, class: "numeral" },
]);

/** `\` becomes λ, except in LaTeX, which shows itself by its first `\lambda`. */
const backslash = EditorView.inputHandler.of((view, from, to, typed) => {
  const { doc } = view.state;
  const type = (from: number, insert: string): true => {
    view.dispatch({
      changes: { from, to, insert },
      selection: { anchor: from + insert.length },
      userEvent: "input.type",
      scrollIntoView: true,
    });
    return true;
  };
  if (!isOn("lambda") || ["latex", "haskell"].includes(setting("notation"))) return false;
  if (typed === "\\" && !doc.toString().includes("\\lambda")) return type(from, "λ");
  const start = from - "λlambd".length;
  return typed === "a" && start >= 0 && doc.sliceString(start, from) === "λlambd" && type(start, "\\lambda");
});

export function makeEditor(onUpdate: (update: ViewUpdate) => void): EditorView {
  return new EditorView({
    parent: byId("editor"),
    extensions: [
      lineNumbers(),
      history(),
      language,
      syntaxHighlighting(colours),
      bracketMatching(),
      closeBrackets(),
      backslash,
      results,
      placeholder("A term such as (λx. x x) (λy. y), a definition, or a check. Type \\ for λ."),
      // Tab is left to move the focus, and Ctrl+Enter to run.
      keymap.of([
        ...closeBracketsKeymap,
        ...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"),
        ...historyKeymap,
      ]),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "Your definitions, terms and checks" }),
      EditorView.updateListener.of(onUpdate),
    ],
  });
}

/** Types a name at the cursor, apart from its neighbours. `firstLine` is added at the top if it is not there. */
export function typeName(view: EditorView, name: string, firstLine?: string): void {
  const { from, to } = view.state.selection.main;
  const text = view.state.doc.toString();
  const before = /[^\s(]/.test(text.charAt(from - 1)) ? " " : "";
  const after = /[^\s)]/.test(text.charAt(to)) ? " " : "";
  const top =
    firstLine === undefined || text.split("\n").some((line) => line.trim() === firstLine)
      ? ""
      : `${firstLine}\n`;
  const insert = before + name + after;
  const changes = [
    { from: 0, insert: top },
    { from, to, insert },
  ];
  view.dispatch({
    changes,
    selection: { anchor: from + top.length + insert.length },
    scrollIntoView: true,
    userEvent: "input",
  });
  view.focus();
}
