// Marks the reader's place in a report's outline.
"use strict";

(() => {
  const links = [...document.querySelectorAll(".report-outline a")];
  let marked;

  function markPlace() {
    const passed = links.filter((link) => document.querySelector(link.hash).getBoundingClientRect().top < innerHeight / 3);
    const current = passed.at(-1) ?? links[0];
    if (current === marked) return;
    marked?.removeAttribute("aria-current");
    current.setAttribute("aria-current", "location");
    current.closest("ol").scrollTo({ left: current.offsetLeft - 48 });
    marked = current;
  }

  if (links.length) {
    addEventListener("scroll", markPlace, { passive: true });
    markPlace();
  }
})();
