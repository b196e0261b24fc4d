// The page's half of kit.py: sliders, greyed controls, and focus that outlasts redrawing.
const reasons = {};

function showReading(slider) {
  const words = (+slider.value).toLocaleString("en-US", { maximumFractionDigits: 8 }) + slider.dataset.unit;
  slider.closest(".control").querySelector(".reading").textContent = words;
  slider.setAttribute("aria-valuetext", words);
}
document.addEventListener("input", (event) => event.target.type === "range" && showReading(event.target));

Shiny.inputBindings.register(Object.assign(new Shiny.InputBinding(), {
  find: (scope) => $(scope).find("input[type=range]"),
  getValue: (slider) => +slider.value,
  subscribe: (slider, changed) => $(slider).on("change.kit", () => changed(true)),
  unsubscribe: (slider) => $(slider).off(".kit"),
  getRatePolicy: () => ({ policy: "debounce", delay: 80 }),
  receiveMessage(slider, message) {
    for (const key of ["min", "max", "value"]) if (key in message) slider[key] = message[key];
    showReading(slider);
    $(slider).trigger("change");
  },
}), "salmonsim.slider");

function applyReasons() {
  for (const [id, reason] of Object.entries(reasons)) {
    const control = document.getElementById(id);
    if (!control || (control.dataset.reason ?? "") === reason) continue;
    control.dataset.reason = reason;
    const why = control.closest(".control")?.querySelector(".why");
    if (why) {
      control.disabled = !!reason;
      why.textContent = reason;
    } else {
      // A button keeps its focus, and gives its reason when it is pointed at or pressed.
      control.dataset.help ??= control.title;
      control.title = reason || control.dataset.help;
      control.setAttribute("aria-disabled", !!reason);
    }
  }
}
Shiny.addCustomMessageHandler("grey", (message) => {
  Object.assign(reasons, message.reasons);
  applyReasons();
});
document.addEventListener("click", (event) => {
  const greyed = event.target.closest("[aria-disabled=true]");
  if (!greyed) return;
  event.stopPropagation();
  Shiny.notifications.show({ html: $("<span>").text(greyed.title)[0].outerHTML, id: "why" });
}, true);

let focused = "";
document.addEventListener("focusin", (event) => { focused = event.target.id; });
document.addEventListener("pointerdown", () => { focused = ""; });
new MutationObserver(() => {
  applyReasons();
  if (document.activeElement === document.body) document.getElementById(focused)?.focus({ preventScroll: true });
}).observe(document.body, { childList: true, subtree: true });
