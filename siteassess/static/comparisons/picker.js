// Counts the ticks, and keeps the baseline among them. The server checks both again.
"use strict";

{
  const count = (name) => document.querySelectorAll(`input[name="${name}"]:checked`).length;
  const box = (name, value) => document.querySelector(`input[name="${name}"][value="${value}"]`);
  const studies = (number, most) =>
    `${number} ${number === 1 ? "study" : "studies"}${number > most ? `, but the most is ${most}` : ""}`;

  function tally() {
    const baseline = document.querySelector("input[name=baseline]:checked");
    if (baseline && !box("study", baseline.value).checked) baseline.checked = false;
    for (const line of document.querySelectorAll("[data-tally]")) {
      line.textContent = studies(count("study"), line.dataset.tally);
    }
    for (const line of document.querySelectorAll("[data-batch-tally]")) {
      line.textContent = studies(count("design") * Math.max(1, count("series")), line.dataset.batchTally);
    }
  }

  // Before the page's other listeners, which count the ticks too.
  document.addEventListener(
    "change",
    ({ target }) => target.name === "baseline" && (box("study", target.value).checked = true),
    true,
  );
  document.addEventListener("change", tally);
  addEventListener("pageshow", tally);
}
