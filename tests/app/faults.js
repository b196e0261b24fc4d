// Counts the controls in view and lists what they lack. `unreached()` then names those not yet focused.
() => {
  const scope = document.querySelector("dialog[open]") ?? document;
  const controls = [...scope.querySelectorAll("input, select, textarea, button, a[download], summary")]
    .filter((control) => control.checkVisibility());
  const named = (control) => control.id || control.textContent || control.value;
  const faults = controls.flatMap((control) => {
    const field = control.matches("input, select, textarea");
    const label = control.ariaLabel || (field ? control.labels[0] : control)?.textContent;
    const notes = document.getElementById(control.closest("[aria-describedby]")?.getAttribute("aria-describedby"));
    const help = control.title || notes?.textContent || control.matches("summary, [role=tab]");
    const unexplained = control.matches(":disabled") && !notes?.querySelector(".why").textContent;
    return [!label?.trim() && "label", !help && "help", unexplained && "reason"]
      .filter(Boolean).map((what) => `${named(control)} has no ${what}`);
  });
  const waiting = new Set(controls.filter((control) => !control.matches(":disabled")));
  window.unreached = () => {
    // The same control may have been drawn anew since it was counted.
    for (const own of waiting) if (own === document.activeElement || (own.id && own.id === document.activeElement.id)) waiting.delete(own);
    return [...waiting].map(named);
  };
  return [controls.length, faults];
}
