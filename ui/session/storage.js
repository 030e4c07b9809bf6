// Keeps the work in this browser. storage.py is the other end.
//
// A tab's own copy is in sessionStorage, so tabs never overwrite each other. Each separate piece of work, or branch,
// also has a slot in localStorage, which only the user removes. A new tab starts from the newest slot. Files are in
// IndexedDB, by digest.

const PREFIX = "phmlens.";
const OWN = `${PREFIX}tab`;
const SLOT = `${PREFIX}work.`;
const EPOCH = `${PREFIX}epoch`; // goes when everything is forgotten, which outdates every tab's own copy
const COOKIE = "phmlens_kept"; // tells a new session to wait for what is kept here
const MOST_LISTED = 50;
const RESTORED = 0; // the branch of the copy that a session starts from
const LONGEST_TEXT = 1e6;
const YEAR = 365 * 24 * 3600;

const newId = () => crypto.getRandomValues(new Uint32Array(2)).join("-");
const isWork = (entry) => typeof entry?.text === "string" && Array.isArray(entry.digests);

function attempt(action, otherwise = null) {
  try {
    return action();
  } catch {
    return otherwise; // storage is blocked or full, or holds something else
  }
}

const read = (storage, key) => attempt(() => JSON.parse(window[storage].getItem(key)));
const epoch = () => attempt(() => localStorage.getItem(EPOCH));
const keysOf = (prefix) => attempt(() => Object.keys(localStorage), []).filter((key) => key.startsWith(prefix));

function slots() {
  const entries = keysOf(SLOT).map((key) => ({ ...read("localStorage", key), key }));
  return entries.filter(isWork).sort((one, other) => other.saved - one.saved);
}

function startingCopy() {
  const own = read("sessionStorage", OWN);
  if (own?.epoch && own.epoch === epoch() && (own.text === null || isWork(own))) return own;
  const [newest] = slots();
  return { text: newest?.text ?? null, digests: newest?.digests ?? [], slot: null, epoch: epoch() };
}

function inFiles(mode, request) {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open("phmlens");
    opening.onupgradeneeded = () => opening.result.createObjectStore("files");
    opening.onerror = () => reject(opening.error);
    opening.onsuccess = () => {
      try {
        const transaction = opening.result.transaction("files", mode);
        const asked = request(transaction.objectStore("files"));
        transaction.oncomplete = () => resolve(asked?.result);
        transaction.onabort = () => reject(transaction.error);
      } catch (error) {
        reject(error);
      } finally {
        opening.result.close();
      }
    };
  });
}

function restart() {
  attempt(() => sessionStorage.removeItem(OWN));
  location.replace(location.pathname);
}

async function forget(tab) {
  if (tab.isForgetting) return;
  tab.isForgetting = true;
  for (const key of keysOf(PREFIX)) localStorage.removeItem(key);
  document.cookie = `${COOKIE}=; max-age=0; path=/`;
  await inFiles("readwrite", (files) => files.clear()).catch(() => {});
  restart();
}

// Writes a branch's entry to its slot, unless another tab has since: a duplicated tab starts with the same one.
function archive(last, { text, name, digests }) {
  const isStillOwn = last.slot && read("localStorage", last.slot)?.text === last.text;
  if (text === null) {
    if (isStillOwn) localStorage.removeItem(last.slot);
    return null;
  }
  const twin = !isStillOwn && slots().find((other) => other.text === text);
  const slot = isStillOwn ? last.slot : (twin?.key ?? SLOT + newId());
  localStorage.setItem(slot, JSON.stringify({ text, name, digests, saved: Date.now() }));
  return twin ? null : slot; // a twin's slot is another branch's, so the next change must not go there
}

function save(tab, { branches, discarded }) {
  const present = branches.at(-1);
  try {
    if (!epoch()) localStorage.setItem(EPOCH, newId());
    document.cookie = `${COOKIE}=1; max-age=${YEAR}; path=/; samesite=lax`;
    tab.persisting ??= navigator.storage?.persist?.().catch(() => false); // or the browser may clear it for space
    for (const slot of slots()) if (discarded.includes(slot.text)) localStorage.removeItem(slot.key);
    const write = (entry) => {
      tab.branches[entry.branch] = { text: entry.text, slot: archive(tab.branches[entry.branch] ?? {}, entry) };
    };
    write(present);
    const texts = slots().map((slot) => slot.text);
    const behind = branches.filter(({ text }) => text !== null && !texts.includes(text));
    if (behind.length) [...behind, present].forEach(write); // the present one is the newest
    const { slot } = tab.branches[present.branch];
    sessionStorage.setItem(OWN, JSON.stringify({ ...present, slot, epoch: epoch() }));
  } catch {
    fail(tab);
  }
  tab.copy = { ...present, slot: tab.branches[present.branch]?.slot ?? null, epoch: epoch() };
  tab.discarded = discarded.length;
}

function fail(tab) {
  if (tab.failedIn !== tab.session) tab.send({ kind: "failed" });
  tab.failedIn = tab.session;
}

async function keepFiles(tab, { file, held }) {
  if (file) await inFiles("readwrite", (files) => files.put(file.content, file.digest));
  const kept = await inFiles("readonly", (files) => files.getAllKeys());
  const used = new Set([...tab.copy.digests, ...slots().flatMap((slot) => slot.digests)]);
  const unused = kept.filter((digest) => !used.has(digest));
  if (unused.length) await inFiles("readwrite", (files) => unused.forEach((digest) => files.delete(digest)));
  const lacking = held.find((digest) => !kept.includes(digest));
  if (lacking) tab.send({ kind: "need", digest: lacking });
  else tab.keptFiles = String(held);
}

// A run can overtake the one that carries a message, so it is repeated until the server's next word.
function insist(tab, message) {
  const pause = 1500 + (message.content?.length ?? 0) / 2000;
  tab.send(message);
  tab.timer = setTimeout(() => insist(tab, message), pause);
}

function offerWork(tab) {
  const earlier = slots()
    .filter((slot) => slot.text !== tab.copy.text && slot.text.length <= LONGEST_TEXT)
    .slice(0, MOST_LISTED)
    .map(({ name, saved, text }) => {
      const time = new Date(saved).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
      return { label: `${String(name || "No name").slice(0, 300)}, ${time}`, text };
    });
  insist(tab, { kind: "restore", text: tab.copy.text, earlier });
}

async function offerFile(tab, { digest, part, length }) {
  const { asked } = tab;
  const whole = await inFiles("readonly", (files) => files.get(digest)).catch(() => null);
  if (tab.asked !== asked) return;
  const end = (part + 1) * length;
  const content = typeof whole === "string" ? whole.slice(end - length, end) : null;
  insist(tab, { kind: "file", digest, part, content, is_last: content === null || end >= whole.length });
}

function newTab() {
  const tab = { copy: startingCopy(), keptFiles: "", files: Promise.resolve() };
  addEventListener("storage", ({ key, newValue }) => {
    if (key === EPOCH && newValue === null) restart(); // another tab forgot everything
  });
  // Streamlit runs nothing on a new connection, so a session that has ended would drop the user's next change.
  const app = document.querySelector("[data-testid=stApp]");
  new MutationObserver(() => {
    if (app.dataset.testConnectionState === "CONNECTED") setTimeout(() => tab.send({ kind: "reconnected" }));
  }).observe(app, { attributeFilter: ["data-test-connection-state"] });
  // What this tab shows must outlast it, even if a duplicate took over its slot.
  addEventListener("pagehide", () => {
    const { text, name, digests, slot } = tab.copy;
    const isLost = slot && !slots().some((other) => other.text === text);
    if (isLost && tab.copy.epoch === epoch()) attempt(() => archive({}, { text, name, digests }));
  });
  prepareSharing(app);
  keepTypeAhead();
  return tab;
}

export default function ({ data, setTriggerValue }) {
  const tab = (window.phmlensStorage ??= newTab());
  tab.send = (message) => setTriggerValue("message", message);
  if (data.forget) return void forget(tab);
  if (tab.copy.epoch && tab.copy.epoch !== epoch()) return restart();

  const isNewSession = tab.session !== data.session;
  const mustOffer = isNewSession && !data.answered && (data.awaited || tab.copy.text !== null);
  const asked = mustOffer ? data.session : data.wanted && JSON.stringify([data.session, data.wanted]);
  if (isNewSession && !mustOffer) {
    Object.assign(tab, { session: data.session, discarded: 0, branches: { [RESTORED]: tab.copy } });
  }
  if (asked !== tab.asked) {
    clearTimeout(tab.timer);
    tab.asked = asked;
    if (mustOffer) offerWork(tab);
    else if (data.wanted) offerFile(tab, data.wanted);
  }
  if (mustOffer) return;

  const { text } = data.branches.at(-1);
  const isBehind = text !== tab.copy.text || data.discarded.length > tab.discarded;
  if (isBehind || (text !== null && !read("sessionStorage", OWN))) save(tab, data);
  if (!data.wanted && (data.file || tab.keptFiles !== String(data.held)) && tab.failedIn !== tab.session) {
    tab.files = tab.files.then(() => keepFiles(tab, data)).catch(() => fail(tab));
  }
}
