// Tells the server what the user asks for, shows its forms, and keeps the work in this browser.
const dialog = document.getElementById("form");
const form = dialog.querySelector("form");
const shelf = `salmonsim-${dialog.dataset.key}`;

function act(name, details = {}) {
  Shiny.setInputValue("act", { ...details, act: name }, { priority: "event" });
}

function showTab(name) {
  for (const tab of document.querySelectorAll("#tab a")) {
    if (tab.dataset.value === name) bootstrap.Tab.getOrCreateInstance(tab).show();
  }
}

// Each browser tab keeps its own work; a new one starts from the latest of any.
function keep(name, value) {
  for (const store of ["sessionStorage", "localStorage"]) {
    try { window[store].setItem(`${shelf}-${name}`, JSON.stringify(value)); } catch {
      const html = "This browser cannot keep your work. Download the scenario before you leave.";
      Shiny.notifications.show({ html, id: "unkept", type: "warning" });
    }
  }
}
function kept(name) {
  const key = `${shelf}-${name}`;
  try { return JSON.parse(sessionStorage.getItem(key) ?? localStorage.getItem(key)); } catch { return null; }
}
Shiny.addCustomMessageHandler("store", (work) => keep("work", work));
$(document).on("shiny:sessioninitialized", () => {
  showTab(kept("tab"));
  act("start", { work: kept("work") });
});
$("#tab").on("shown.bs.tab", (event) => keep("tab", event.target.dataset.value));

document.addEventListener("click", (event) => {
  const { act: name, form, name: entry, place, move } = event.target.closest("button")?.dataset ?? {};
  if (name) act(name, name === "open" ? { form, name: entry, place } : {});
  if (event.target.id === "cancel") dialog.close();
  if (move) {
    // The slider moves here, so that quick clicks need not wait for the server.
    const step = document.getElementById("step");
    step.stepUp(+move);
    for (const kind of ["input", "change"]) step.dispatchEvent(new Event(kind, { bubbles: true }));
  }
});

const pauses = {};
document.getElementById("workbench").addEventListener("change", ({ target }) => {
  const { key, unit } = target.dataset;
  if (target.id === "pick") {
    act("pick", { name: target.value });
    target.value = "";
  } else if (key) {
    // Each press of an arrow key moves a slider, and only the last need be run.
    clearTimeout(pauses[key]);
    const send = () => act("set", { key, value: target.value + (unit ?? "") });
    if (target.type === "range") pauses[key] = setTimeout(send, 120); else send();
  }
});

function answers() {
  const read = (field) => {
    if (field.matches("fieldset")) return [...field.querySelectorAll(":checked")].map((box) => box.value).sort();
    return field.type === "checkbox" ? (field.checked ? "true" : "") : field.value;
  };
  const fields = form.querySelectorAll("[id^=field-]:is(input, select, fieldset)");
  return Object.fromEntries([...fields].map((field) => [field.id, read(field)]));
}
form.addEventListener("input", () => Shiny.setInputValue("draft", answers(), { priority: "event" }));
form.addEventListener("submit", (event) => {
  event.preventDefault();
  act("save", { answers: answers() });
});
Shiny.addCustomMessageHandler("form", (message) => {
  if (!message.html) return dialog.close();
  form.innerHTML = message.html;
  if (!dialog.open) dialog.showModal();
  form.querySelector("input").focus();
});
dialog.addEventListener("close", () => dialog.open || form.replaceChildren());
Shiny.addCustomMessageHandler("refuse", (message) => {
  const lines = message.mistakes.map(([, words]) => $("<div class=mistake>").text(words)[0]);
  document.getElementById("form-mistakes").replaceChildren(...lines);
  $(form).find("[aria-invalid]").removeAttr("aria-invalid");
  for (const [id] of [...message.mistakes].reverse()) {
    const field = document.getElementById(id);
    field?.setAttribute("aria-invalid", true);
    field?.closest("details")?.setAttribute("open", "");
    field?.focus();
  }
});
