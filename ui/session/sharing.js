// Makes downloads and the copy button dependable. storage.js calls `prepareSharing` once for each tab.

const DOWNLOAD = "[data-testid=stDownloadButton] button";
const RUN_STARTS_WITHIN = 2000; // milliseconds. An entry that changes nothing starts no run.

// A download is made from the page's last run. So a click that follows an entry at once waits for that entry's run.
function holdDownloads(app) {
  const isRunning = () => app.dataset.testScriptState !== "notRunning";
  let isUnsent = false;
  let held = null;
  const release = () => {
    if (held === null || isUnsent || isRunning()) return;
    const button = [...document.querySelectorAll(DOWNLOAD)].find((each) => each.textContent === held);
    held = null;
    button?.click();
  };
  const hold = (event) => {
    const button = event.isTrusted && event.target.closest?.(DOWNLOAD);
    if (!button || !(isUnsent || isRunning())) return;
    held = button.textContent;
    if (event.type === "click") event.stopPropagation();
    setTimeout(() => ((isUnsent = false), release()), RUN_STARTS_WITHIN);
  };
  addEventListener("input", ({ target }) => (isUnsent ||= target.type === "text"), true);
  addEventListener("pointerdown", hold, true); // the run may take the button away before the click
  addEventListener("click", hold, true);
  new MutationObserver(() => {
    if (app.dataset.testScriptState === "running") isUnsent = false;
    else setTimeout(release, 100);
  }).observe(app, { attributeFilter: ["data-test-script-state"] });
}

// It copies the selection, since browsers offer the clipboard itself only over https or on the same machine.
function copyText({ target }) {
  if (!target.matches?.(".copy-box button")) return;
  getSelection().selectAllChildren(target.previousElementSibling);
  target.textContent = document.execCommand("copy") ? "Copied" : "Press Ctrl+C";
  setTimeout(() => (target.textContent = "Copy"), 3000);
}

function prepareSharing(app) {
  holdDownloads(app);
  addEventListener("click", copyText);
}
