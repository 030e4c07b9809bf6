// Keeps the keys that are typed into a table while it opens or closes a cell's editor, and plays them afterwards.
// Streamlit's table drops them, or gives them to the wrong cell. storage.js calls `keepTypeAhead` once for each tab.

const TABLE = "[data-testid=stDataFrame] canvas";
const CELL_EDITOR = ".gdg-input";
const LONGEST_WAIT = 3000; // milliseconds. The first editor has to be fetched.
const OTHER_KEYS = /^(Tab|Enter|Escape|Backspace|Arrow\w+)$/;

const isFocused = (selector) => Boolean(document.activeElement?.closest(selector));
const nextFrame = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));

// Where the focus goes when the table has taken this key, if it moves.
function focusAfter(key) {
  if (isFocused(CELL_EDITOR)) return /^(Tab|Enter|Escape)$/.test(key) ? TABLE : null;
  return isFocused(TABLE) && /^\S$/.test(key) ? CELL_EDITOR : null;
}

async function arrival(event, selector) {
  const end = performance.now() + LONGEST_WAIT;
  do await nextFrame();
  while (selector && event.defaultPrevented && !isFocused(selector) && performance.now() < end);
  await nextFrame();
}

function play({ key, code, keyCode, shiftKey }) {
  const event = new KeyboardEvent("keydown", { key, code, keyCode, shiftKey, bubbles: true, cancelable: true });
  if (document.activeElement.dispatchEvent(event) && isFocused(CELL_EDITOR)) {
    if (key.length === 1) document.execCommand("insertText", false, key);
    if (key === "Backspace") document.execCommand("delete");
  }
  return event;
}

function keepTypeAhead() {
  let held = null; // the keys that wait, while the table is busy
  const catchUp = async (event, selector) => {
    held = [];
    await arrival(event, selector);
    while (held.length) {
      const after = focusAfter(held[0].key);
      await arrival(play(held.shift()), after);
    }
    held = null;
  };
  const onKey = (event) => {
    const { key = "", isTrusted, isComposing, ctrlKey, metaKey } = event;
    if (!isTrusted || isComposing || ctrlKey || metaKey || !(key.length === 1 || OTHER_KEYS.test(key))) return;
    if (held) {
      held.push(event);
      event.preventDefault();
      event.stopImmediatePropagation();
    } else if (isFocused(CELL_EDITOR) || focusAfter(key)) {
      catchUp(event, focusAfter(key));
    }
  };
  addEventListener("keydown", onKey, true);
}
