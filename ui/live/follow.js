// Follows a page's sliders. While one moves, it asks the channel for frames and shows them. When the hand comes to
// rest it reports the move, and gives each part of the page back as Streamlit's run brings it up to date.

const ROW = "st-key-number_row-followed-";
const KEY_PAUSE = 400; // milliseconds without a key press, after which the page is run
const PATIENCE = 700; // for a frame, after which the one on show fades
const NAP = 100; // between looks at a page on which nothing is happening
const CALM_LOOKS = 5; // in a row, so that a page that has just reconnected has had its run
const RETRY = 5000; // between attempts to connect

const appState = () => document.querySelector("[data-testid=stApp]").dataset;

// A move that ends while the connection is cut is made again once the page is back, perhaps in a new session.
function reportLater(moves) {
  const page = location.pathname;
  let calm = 0;
  clearInterval(window.phmlensLateMoves);
  window.phmlensLateMoves = setInterval(() => {
    const { testConnectionState, testScriptState } = appState();
    const follower = window.phmlensFollower;
    const isIdle = testConnectionState === "CONNECTED" && testScriptState === "notRunning";
    calm = isIdle && follower?.spare.isConnected ? calm + 1 : 0;
    if (calm < CALM_LOOKS && location.pathname === page) return;
    clearInterval(window.phmlensLateMoves);
    if (location.pathname === page) follower.repeat(moves);
  }, NAP);
}

// One request is in flight at most, and the newest position waits for it.
class Channel {
  constructor({ path, protocols }, onFrame) {
    Object.assign(this, { path, protocols, onFrame, id: 0, triedAt: -Infinity });
    this.connect();
  }

  connect() {
    if (this.socket?.readyState <= WebSocket.OPEN || performance.now() - this.triedAt < RETRY) return;
    this.triedAt = performance.now();
    this.askedAt = null;
    // Relative, so that it works under a base path and behind a proxy.
    this.socket = new WebSocket(new URL(this.path, location.href).href.replace(/^http/, "ws"), this.protocols);
    this.socket.onopen = () => this.send();
    this.socket.onmessage = ({ data }) => {
      const frame = JSON.parse(data);
      const { asked } = this;
      this.askedAt = null;
      this.send(); // first, so that the server works while the browser draws
      if (frame.id === asked.id) this.onFrame({ ...frame, move: asked.moves.at(-1) });
    };
  }

  ask(request) {
    this.waiting = request;
    this.connect();
    this.send();
  }

  send() {
    if (!this.waiting || this.askedAt !== null || !this.isOpen) return;
    [this.asked, this.waiting, this.askedAt] = [{ id: ++this.id, ...this.waiting }, null, performance.now()];
    this.socket.send(JSON.stringify(this.asked));
  }

  get isOpen() {
    return this.socket.readyState === WebSocket.OPEN;
  }

  get isLate() {
    return !this.isOpen || (this.askedAt !== null && performance.now() - this.askedAt > PATIENCE);
  }
}

// Puts a frame's answer in the place of the page's own, which it keeps to put back.
class AnswerBlock {
  constructor(spare) {
    this.spare = spare; // for a page that has no answer just now
    this.frame = document.createElement("div");
    this.frame.ariaHidden = "true"; // a screen reader gets the settled answer alone
  }

  show(html) {
    if (html !== this.html) this.frame.innerHTML = this.html = html;
    this.place();
    // It may grow but not shrink, or the chart below would bob up and down.
    if (this.frame.offsetHeight > this.height)
      this.frame.style.minHeight = `${(this.height = this.frame.offsetHeight)}px`;
  }

  place() {
    if (!this.html || (this.frame.isConnected && this.block.isConnected)) return;
    this.block = this.spare.closest(".stVerticalBlock").querySelector(".verdict")?.closest(".stHtml") ?? this.spare;
    this.frame.style.minHeight = `${(this.height = this.block.offsetHeight)}px`;
    this.own = [...this.block.childNodes];
    this.block.replaceChildren(this.frame);
    this.frame.dataset.follows = "answer";
  }

  release() {
    if (this.frame.isConnected) this.block.replaceChildren(...this.own);
    this.html = null;
  }
}

class Follower {
  constructor(spare, data) {
    Object.assign(this, { spare, token: data.protocols[1], serial: data.taken, moves: [], boxes: new Map() });
    this.main = spare.closest(".stMain");
    this.answer = new AnswerBlock(spare);
    this.channel = new Channel(data, (frame) => {
      if (this.moves.length && frame.move.serial > this.taken) this.frame = frame; // or the page has overtaken it
      if (this.isBusy) this.wake();
    });
    // The slider's own input changes for mouse, touch, keyboard and screen reader alike.
    this.observer = new MutationObserver((records) => records.forEach((record) => this.notice(record)));
    this.observer.observe(document.body, {
      subtree: true,
      attributeFilter: ["value", "data-dragging"],
      attributeOldValue: true,
    });
    // Anything else that the user does must come after the move.
    this.listening = new AbortController();
    const options = { capture: true, signal: this.listening.signal };
    addEventListener("pointerdown", () => this.report(), options);
    // A slider that a cut connection has disabled never says that it was let go.
    addEventListener("pointerup", () => setTimeout(() => this.report()), options);
    addEventListener("keydown", ({ key }) => /^(Arrow|Page|Home|End|Shift)/.test(key) || this.report(), options);
  }

  notice({ target, attributeName, oldValue }) {
    const row = target.closest(`[class*="${ROW}"]`);
    if (!row) return;
    const isHeld = row.querySelector("[data-dragging]");
    if (attributeName === "data-dragging") {
      if (!isHeld) queueMicrotask(() => this.report()); // after a last change of position in the same batch
    } else if (target.type === "range" && oldValue !== null && oldValue !== target.getAttribute("value")) {
      this.move(row, target);
      clearTimeout(this.pause);
      if (!isHeld) this.pause = setTimeout(() => this.report(), KEY_PAUSE);
    }
  }

  move(row, input) {
    const slider = [...row.classList].find((name) => name.startsWith(ROW)).slice(ROW.length);
    if (this.open?.slider !== slider) {
      this.report();
      this.moves.push((this.open = { serial: ++this.serial, slider }));
    }
    this.open.position = Number(input.getAttribute("value"));
    // A range's box and band come with the frame, since the thumb is only its median.
    const isRange = getComputedStyle(row).getPropertyValue("--low");
    if (!isRange) this.boxes.set(row, input.getAttribute("aria-valuetext"));
    row.querySelector(".stSlider").closest(".stElementContainer").dataset.follows = "slider";
    const plot = this.main.querySelector(".phmlens-chart.main[data-drawn]");
    if (this.overlay?.plot !== plot) {
      this.overlay?.release();
      this.overlay = plot?.offsetParent ? new Overlay(plot) : null;
    }
    this.channel.ask({ moves: this.moves.map((move) => ({ ...move })), chart: Boolean(this.overlay) });
    this.wake();
  }

  report() {
    if (!this.open) return;
    this.open = null;
    const moves = this.moves.map((move) => ({ ...move }));
    if (appState().testConnectionState === "CONNECTED") this.setStateValue("moves", moves);
    else reportLater(moves);
  }

  repeat(moves) {
    this.moves = moves.map((move) => (this.open = { ...move, serial: ++this.serial }));
    this.report();
    this.wake();
  }

  update({ data, setStateValue }) {
    Object.assign(this, { taken: data.taken, setStateValue });
    this.moves = this.moves.filter((move) => move.serial > data.taken);
    if (this.isBusy) this.wake();
  }

  wake() {
    this.isBusy = true; // from the first move until the page has settled
    clearTimeout(this.nap);
    this.ticking ??= requestAnimationFrame(() => this.tick());
  }

  // Brings the page in line, just before a paint.
  tick() {
    this.ticking = null;
    if (!this.spare.isConnected) return this.stop(); // the user has left the page
    const { frame, overlay } = this;
    const isTaken = !this.moves.length;
    this.frame = null;
    if (isTaken) {
      this.answer.release();
      const plot = overlay?.plot;
      if (overlay && (!plot.offsetParent || plot.movesTaken >= this.serial)) {
        overlay.release();
        this.overlay = null;
      }
    } else if (frame) {
      if (frame.figure) overlay?.show(frame.figure);
      if (frame.answer) this.answer.show(frame.answer);
      if (frame.band.text) this.moveBand(frame);
      this.shown = frame;
      this.main.dispatchEvent(new CustomEvent("phmlens-frame", { bubbles: true, detail: frame.move }));
    } else {
      this.answer.place();
    }
    this.fillBoxes(isTaken);
    const isSettled = isTaken && !this.overlay && !this.boxes.size;
    if (isSettled) this.shown = null;
    this.fade(isTaken);
    this.isBusy = !isSettled;
    if (this.isBusy) this.nap = setTimeout(() => this.wake(), isTaken ? 0 : NAP);
  }

  moveBand({ band, move }) {
    const row = document.querySelector(`.${ROW}${move.slider}`);
    if (!row) return;
    for (const end of ["low", "high"]) row.style.setProperty(`--${end}`, band[end]);
    this.boxes.set(row, band.text);
  }

  fillBoxes(isTaken) {
    for (const [row, text] of this.boxes) {
      const box = row.querySelector("input[type=text]");
      const isBack =
        !box ||
        !row.isConnected ||
        box === document.activeElement ||
        (isTaken && !row.querySelector("[data-stale=true]"));
      const wanted = isBack ? box?.getAttribute("value") : text;
      if (box && box.value !== wanted) box.value = wanted;
      if (!isBack) continue;
      this.boxes.delete(row);
      for (const end of ["low", "high"]) row.style.removeProperty(`--${end}`);
    }
  }

  fade(isTaken) {
    const { shown } = this;
    const isLate = !isTaken && this.channel.isLate;
    const state = [
      "on",
      (isLate || !shown?.figure) && "no-chart",
      (isLate || !shown?.answer) && !isTaken && "no-answer",
    ]
      .filter(Boolean)
      .join(" ");
    if (!shown || (isTaken && !this.overlay)) delete this.main.dataset.live;
    else if (this.main.dataset.live !== state) this.main.dataset.live = state;
  }

  stop() {
    this.observer.disconnect();
    this.listening.abort();
    this.channel.socket.close();
    clearTimeout(this.pause);
    clearTimeout(this.nap);
    cancelAnimationFrame(this.ticking);
    delete window.phmlensFollower;
    this.moves = [];
    this.isBusy = false;
    this.answer.release();
    this.overlay?.release();
    this.fillBoxes(true);
    delete this.main.dataset.live;
  }
}

export default function (component) {
  const spare = component.parentElement.querySelector(".live-spare");
  const old = window.phmlensFollower;
  if (old?.spare !== spare || old.token !== component.data.protocols[1]) {
    old?.stop();
    window.phmlensFollower = new Follower(spare, component.data);
  }
  window.phmlensFollower.update(component);
}
