// Comforts only: every page works without this.
"use strict";

for (const zone of document.querySelectorAll("[data-drop]")) {
  const input = zone.querySelector("input");
  zone.addEventListener("dragover", (event) => {
    event.preventDefault();
    zone.classList.add("over");
  });
  zone.addEventListener("dragleave", () => zone.classList.remove("over"));
  zone.addEventListener("drop", (event) => {
    event.preventDefault();
    zone.classList.remove("over");
    const { files } = event.dataTransfer;
    const tooMany = files.length > 1 && !input.multiple;
    zone.querySelector("span").textContent = tooMany ? "Drop one file at a time." : "or drop it here";
    if (files.length && !tooMany) {
      input.files = files;
      input.dispatchEvent(new Event("change", { bubbles: true }));
    }
  });
}

// A second click would store a second copy. The button stays enabled, or its own value would not be sent.
// The form is freed after a while, because the answer may be a download, which leaves the page as it is.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.getAttribute("method") !== "post" || event.defaultPrevented) return;
  if (form.ariaBusy) return event.preventDefault();
  form.ariaBusy = "true";
  setTimeout(() => (form.ariaBusy = null), 10000);
});
document.addEventListener("input", ({ target }) => {
  if (target.form) target.form.ariaBusy = null;
});
addEventListener("pageshow", () => {
  for (const form of document.forms) form.ariaBusy = null;
});

async function follow(panel) {
  const bar = panel.querySelector("progress");
  const words = panel.querySelector("[role=status]");
  const count = (rows) => rows.toLocaleString("en");
  for (;;) {
    let pause = 100;
    try {
      const answer = await fetch(panel.dataset.progress);
      if (answer.redirected) return location.reload(); // the sign-in has ended
      const job = await answer.json();
      if (job.finished_at) return location.reload();
      if (job.rows_done) Object.assign(bar, { max: job.rows_total, value: job.rows_done });
      if (job.state !== "queued") words.textContent = `${count(job.rows_done)} of ${count(job.rows_total)}`;
    } catch {
      words.textContent = "Shearbook does not answer. Trying again…";
      pause = 3000;
    }
    await new Promise((resolve) => setTimeout(resolve, pause));
  }
}
document.querySelectorAll("[data-progress]").forEach(follow);
