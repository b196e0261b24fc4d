// Sends what is typed in the scenario's text, numbers its lines, and marks those that the server finds mistakes on.
const text = document.getElementById("text");
const gutter = document.getElementById("gutter");
const mistakes = document.getElementById("mistakes");

function number() {
  const wrong = new Set([...mistakes.querySelectorAll("[data-line]")].map((m) => +m.dataset.line));
  const lines = document.createDocumentFragment();
  text.value.split("\n").forEach((_, at) => {
    const line = lines.appendChild(document.createElement("div"));
    line.textContent = at + 1;
    line.classList.toggle("wrong", wrong.has(at + 1));
  });
  gutter.replaceChildren(lines);
  gutter.scrollTop = text.scrollTop;
}

function goTo(event) {
  const line = +event.target.dataset.line;
  if (!line) return;
  const lines = text.value.split("\n");
  const start = lines.slice(0, line - 1).reduce((sum, own) => sum + own.length + 1, 0);
  text.focus();
  text.setSelectionRange(start, start + (lines[line - 1] ?? "").length);
  text.scrollTop = (line - 5) * parseFloat(getComputedStyle(text).lineHeight);
}

// Typing is sent after a pause, or at once if anything else is about to change the scenario.
let pause = null;
function sendTyping() {
  if (pause === null) return;
  clearTimeout(pause);
  pause = null;
  act("type", { text: text.value });
}
text.addEventListener("input", () => {
  clearTimeout(pause);
  pause = setTimeout(sendTyping, 400);
  number();
});
text.addEventListener("blur", sendTyping);
for (const kind of ["pointerdown", "change"]) document.addEventListener(kind, sendTyping, true);

Shiny.addCustomMessageHandler("text", (message) => {
  text.value = message.text;
  $(text).trigger("change");
  number();
  if (message.wrong) showTab("Text");
});
text.addEventListener("scroll", () => { gutter.scrollTop = text.scrollTop; });
mistakes.addEventListener("click", goTo);
new MutationObserver(number).observe(mistakes, { childList: true });
