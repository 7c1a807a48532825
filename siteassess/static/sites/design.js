// Shows, in the fields left empty, what the chosen module type fills in.

function showDefaults() {
  for (const { name, value } of document.getElementById("drawing").attributes) {
    if (name.startsWith("data-fills-")) document.getElementById(`id_${name.slice(11)}`).placeholder = value;
  }
}

document.addEventListener("htmx:afterSettle", showDefaults);
showDefaults();
