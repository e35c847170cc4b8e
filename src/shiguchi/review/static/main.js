// Shows the view that the address names. The server draws it; the other scripts make it interactive.

import { Draft } from "./form.js";
import "./keys.js";
import { ask, tell } from "./server.js";

const WATCH_EVERY_MS = 2000;
const [nav, main] = document.querySelectorAll("nav, main");
// What is on the screen: its address, its HTML as the server drew it, and the stamp of the folder at that time.
const shown = { address: "", nav: "", main: "", stamp: "" };
let draft = null;
// An answer is dropped if the user has asked for another view meanwhile.
let latestTurn = 0;

const askForView = () => ask(`view/${location.hash.slice(1) || "overview"}`);

async function show() {
  const turn = ++latestTurn;
  main.ariaBusy = true;
  const view = await askForView();
  if (turn !== latestTurn) return;
  if (view.go) return go(view.go, { replacing: true });
  draw(view);
  main.querySelector("[data-focus]")?.focus();
  await draft?.refresh();
  if (turn === latestTurn) main.ariaBusy = false;
}

function go(address, { replacing = false } = {}) {
  if (address && address !== location.hash) {
    if (replacing) history.replaceState(null, "", address);
    else history.pushState(null, "", address);
  }
  return show();
}

function draw(view) {
  draft?.close();
  draft = null;
  shown.address = location.hash;
  shown.main = view.main;
  if (view.error) {
    const message = Object.assign(document.createElement("pre"), { className: "problem", textContent: view.error });
    main.replaceChildren(message);
    return;
  }
  drawNav(view);
  main.innerHTML = view.main;
  document.documentElement.lang = view.language;
  const form = main.querySelector("form");
  if (form) draft = new Draft(form, { onSaved, onOutdated });
  const [bar, report] = [main.querySelector("progress"), main.querySelector("iframe")];
  if (bar) followRun(bar);
  else if (report) report.onload = prepareRun; // not sooner, since that would slow the report down
  else if (main.querySelector("[data-post=run]")) prepareRun();
}

function drawNav(view) {
  shown.stamp = view.stamp;
  if (view.nav === shown.nav) return;
  shown.nav = view.nav;
  const scrolled = nav.querySelector(".tree")?.scrollTop;
  nav.innerHTML = view.nav;
  nav.querySelector(".tree").scrollTop = scrolled;
  nav.querySelector(".tree .here")?.scrollIntoView({ block: "nearest" });
}

// Draws the same view again, at the same scroll position and with what the user typed or picked.
function redraw(view) {
  const old = draft;
  const scrolling = () => main.querySelector(".scroll, .sheet");
  const scrolled = scrolling()?.scrollTop ?? 0;
  const focused = document.activeElement?.name;
  draw(view);
  if (old && draft) {
    if (old.typed.isAboutTheSameAs(draft.form)) old.typed.carryTo(draft.typed);
    else old.typed.carryReasonTo(draft.typed);
    draft.settle();
  }
  scrolling()?.scrollTo(0, scrolled);
  if (focused) draft?.form.elements[focused]?.focus?.({ preventScroll: true });
}

// The server starts the process for the next run now, so that the user need not wait for it later.
const prepareRun = () => ask("prepare", {});

async function onSaved(answer) {
  if (answer.said) tell(answer.said);
  await go(answer.go);
  prepareRun();
}

// A save was refused, since the campaign has changed. Shows the current state, with what the user typed.
async function onOutdated(answer) {
  tell(answer.error, true);
  const turn = ++latestTurn;
  const view = await askForView();
  if (turn !== latestTurn) return;
  const freshForm = formIn(view);
  if (draft?.isEdited() && !(freshForm && draft.typed.isAboutTheSameAs(freshForm))) {
    // What was typed has no place in the new view, so the old form stays until the user leaves it.
    if (view.nav) drawNav(view);
    return tell(view.error ?? document.body.dataset.gone, true);
  }
  if (view.go) return go(view.go, { replacing: true });
  redraw(view);
  await draft?.refresh();
}

function formIn(view) {
  const holder = document.createElement("template");
  holder.innerHTML = view.main ?? "";
  return holder.content.querySelector("form");
}

// The server answers as soon as the run has got further.
async function followRun(bar) {
  let progress = { running: true, share: 0 };
  while (progress.running) {
    if (progress.share) bar.value = progress.share;
    progress = await ask(`progress?share=${progress.share}`);
    if (!bar.isConnected) return;
  }
  if (location.hash === shown.address) show();
}

async function watchFolder() {
  const isIdle = () => !document.hidden && !document.querySelector("[aria-busy=true], progress");
  if (isIdle()) {
    const { stamp, error } = await ask("stamp");
    if (error) tell(error, true);
    else if (stamp !== shown.stamp && isIdle()) await catchUp(stamp);
  }
  setTimeout(watchFolder, WATCH_EVERY_MS);
}

// The folder has changed. A form that the user has begun to fill in is not drawn again.
async function catchUp(stamp) {
  const turn = latestTurn;
  shown.stamp = stamp;
  nav.ariaBusy = true;
  const view = await askForView();
  if (turn === latestTurn && !draft?.isSaving) await showChange(view);
  nav.ariaBusy = false;
}

async function showChange(view) {
  const isTyping = draft?.isEdited() || draft?.form.elements.reason?.value;
  if (view.nav) drawNav(view);
  if (isTyping && view.error) return tell(view.error, true);
  if (!isTyping && view.go) return go(view.go, { replacing: true });
  if (view.error || view.main !== shown.main) {
    if (isTyping) tell(document.body.dataset.changed);
    else redraw(view);
  }
  await draft?.refresh();
}

const mayLeave = () => !draft?.isUnsaved() || confirm(document.body.dataset.unsaved);

// A button with data-post sends its own name and value, and no form.
async function post(button) {
  main.ariaBusy = true;
  const answer = await ask(button.dataset.post, { [button.name]: button.value });
  if (answer.error) {
    await onOutdated(answer);
    main.ariaBusy = false;
    return;
  }
  draft?.close();
  draft = null;
  if (button.name === "language") return location.reload();
  if (answer.said) tell(answer.said);
  go(answer.go);
}

async function copy(button) {
  await navigator.clipboard.writeText(button.dataset.copy);
  tell(`${document.body.dataset.copied} ${button.dataset.copy}`);
}

addEventListener("hashchange", () => {
  if (mayLeave()) show();
  else history.replaceState(null, "", shown.address);
});
addEventListener("beforeunload", (event) => {
  if (draft?.isUnsaved()) event.preventDefault();
});
addEventListener("click", ({ target }) => {
  const control = target.closest("button, nav a");
  if (!control) return;
  if ("print" in control.dataset) main.querySelector("iframe").contentWindow.print();
  else if (control.dataset.copy) copy(control);
  else if (control.dataset.post && mayLeave()) post(control);
  else if (control.hash === location.hash && mayLeave()) show(); // the address stays, so no hashchange comes
});
show().then(() => setTimeout(watchFolder, WATCH_EVERY_MS));
