// The page is whole without this script, which adds what depends on the reader and on the clock.
const byId = (id) => document.getElementById(id);
const within = (parent, query) => Array.from(parent.querySelectorAll(query));
const chosen = () => (choice ? choice.value : "");
const seconds = () => Date.now() / 1000;
const MINUTE = 60000, MOST_CHANGES_OPEN = 12;

function made(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

// Today is on the workplace's clock, wherever the reader is.
function todayAtWork() {
  const format = { year: "numeric", month: "2-digit", day: "2-digit" };
  let parts;
  try {
    const timeZone = document.querySelector("header").dataset.zone;
    parts = new Intl.DateTimeFormat("en", { ...format, timeZone }).formatToParts(new Date());
  } catch {  // a zone that this browser does not know yet
    parts = new Intl.DateTimeFormat("en", format).formatToParts(new Date());
  }
  return ["year", "month", "day"].map((type) => parts.find((part) => part.type === type).value).join("-");
}

function markToday() {
  const today = todayAtWork();
  const lastWeek = all(".week").pop();
  const from = today > lastWeek.dataset.until ? lastWeek.querySelector(".day").dataset.date : today;
  for (const each of all("[data-date]")) each.classList.toggle("today", each.dataset.date === today);
  for (const each of all("[data-until]")) each.classList.toggle("past", each.dataset.until < from);
  byId("not-today").hidden = all(".day.today:not(.unpublished)").length > 0;
  byId("earlier").hidden = !all(".only-coming .past").length;
}

// A mark stays until its shift has passed.
function dropOldMarks() {
  for (const mark of all(".new, .gone, #changes li").filter((each) => each.dataset.end <= seconds())) {
    if (mark.matches(".new")) {
      mark.classList.remove("new");
      mark.querySelector(".remark")?.remove();
    } else mark.remove();
  }
  if (byId("changes")) byId("changes").hidden = !all("#changes ul:not([hidden]) li").length;
}

const holds = (crew, who) => within(crew, "bdi").some((name) => name.dataset.who === who);

// One shift with its crew, and the others who are at work for some of that time.
function card(heading, crew, crews) {
  const parts = [made("h2", heading), crew.cloneNode(true)];
  const overlaps = (other) => +other.dataset.start < +crew.dataset.end && +crew.dataset.start < +other.dataset.end;
  const others = crews.filter(overlaps).flatMap((other) => within(other, "bdi")).filter((name) => !holds(crew, name.dataset.who));
  const names = [...new Set(others.map((name) => name.textContent))];
  const comma = names.join("").includes(",") ? "; " : ", ";
  const also = made("p", "Also on then: ", "muted");
  also.append(...names.flatMap((name) => [comma, made("span", name)]).slice(1));
  return names.length ? [...parts, also] : parts;
}

// What is running comes first, even if it began yesterday.
function showNow() {
  const who = chosen(), now = seconds(), distinct = new Map();
  for (const crew of all(".day .crew:not(.gone)").filter((each) => each.dataset.end > now)) {
    const key = [crew.dataset.start, crew.dataset.end, crew.querySelector("b").textContent, crew.lastChild.textContent].join();
    if (!distinct.has(key)) distinct.set(key, crew);  // a long shift is on each of its days
  }
  const crews = [...distinct.values()], own = crews.filter((crew) => !who || holds(crew, who));
  const running = own.filter((crew) => crew.dataset.start <= now), next = own.find((crew) => crew.dataset.start > now);
  const since = (crew) => (crew.closest(".today") ? "" : ", since " + crew.dataset.day);
  const parts = who
    ? running.flatMap((crew) => card("Now" + since(crew), crew, crews))
    : running.length ? [made("h2", "On now"), ...running.map((crew) => crew.cloneNode(true))] : [];
  if (who && next) parts.push(...card("Next: " + (next.closest(".today") ? "today, " : "") + next.dataset.day, next, crews));
  else if (who) parts.push(made("p", "No further shift of yours is published.", "muted"));
  byId("now").replaceChildren(...parts);
  byId("now").hidden = !parts.length;
}

// A day shows the reader's own shifts, and the rest of the team at a press. A grid has their row first.
function showOwn() {
  const who = chosen();
  document.body.classList.toggle("chosen", who !== "");
  for (const day of all(".day")) {
    const crews = within(day, ".crew");
    for (const crew of crews) crew.classList.toggle("own", crew.querySelector(".me") !== null);
    if (day.matches(".unpublished")) continue;
    const free = day.querySelector(".free");
    free.hidden = !who || crews.some((crew) => holds(crew, who));
    free.textContent = ["Off", ...within(day, ".off .me small").map((after) => after.textContent)].join(" ");
  }
  for (const button of all(".others")) button.hidden = !who;
  for (const own of all("tbody.own")) {
    own.replaceChildren(...within(own.nextElementSibling, "tr.me").map((row) => row.cloneNode(true)));
  }
  tick();
  if (byId("changes")) byId("changes").open = who !== "" || all("#changes li").length <= MOST_CHANGES_OPEN;
}

function tick() {
  markToday();
  dropOldMarks();
  showNow();
}

// From a web server, a calendar can be subscribed to. Many apps do not answer webcal:, and ask for an address.
function offerSubscriptions() {
  for (const download of location.protocol.startsWith("http") ? all("#calendars a") : []) {
    const subscribe = Object.assign(made("a", "Subscribe"), { href: download.href.replace(/^https?:/, "webcal:") });
    const address = made("code", download.href), copy = made("button", "Copy the address");
    copy.addEventListener("click", () => {
      getSelection().selectAllChildren(address);
      if (document.execCommand("copy")) copy.textContent = "Copied";  // navigator.clipboard needs https
    });
    download.before(subscribe);
    download.after(copy, address);
  }
}

// The chosen person is remembered on this device. A browser may refuse to store anything.
function rememberPerson() {
  const key = "fairshift " + location.pathname;
  try {
    const kept = localStorage.getItem(key);
    const known = Array.from(choice.options).find((option) => [option.value, addressOf(option)].includes(kept));
    if (known && !location.hash.startsWith("#person=")) choice.value = known.value;
    choice.addEventListener("change", () => localStorage.setItem(key, choice.value));
  } catch {}
}

// A browser may show its stored copy for days without asking the host, so the page asks for itself.
async function renew() {
  const own = document.querySelector("meta[name=edition]").content;
  try {
    const text = await (await fetch(location.href, { cache: "reload" })).text();
    const newest = text.match(/<meta name="edition" content="(\w+)"/)[1];
    if (newest === own || history.state?.renewed === own + newest) return;
    history.replaceState({ renewed: own + newest }, "");  // once, in case the host goes on sending the old page
    location.reload();
  } catch {}  // with no connection, this roster is the best there is
}

function comeBack() {
  if (document.hidden) return;
  if (byId("now")) tick();
  if (location.protocol === "file:") location.reload();
  else renew();
}

if (byId("now")) {
  document.body.classList.replace("loading", "only-coming");
  byId("earlier").addEventListener("click", () => {
    document.body.classList.remove("only-coming");
    markToday();
  });
  for (const button of all(".others")) {
    button.addEventListener("click", () => {
      const open = button.parentElement.classList.toggle("all");
      button.setAttribute("aria-expanded", open);
      button.textContent = open ? "Only mine" : "Who else is on";
    });
  }
  for (const button of all(".print")) {
    button.hidden = false;
    button.addEventListener("click", () => {
      for (const week of all(".week")) week.classList.toggle("unprinted", !week.contains(button));
      print();
    });
  }
  addEventListener("afterprint", () => all(".unprinted").forEach((week) => week.classList.remove("unprinted")));
  offerSubscriptions();
  document.addEventListener("chosen", showOwn);
  if (choice) rememberPerson();
  if (choice) showChosen();
  else tick();
  setInterval(tick, MINUTE);
}
document.addEventListener("visibilitychange", comeBack);  // a phone keeps a page open for days
addEventListener("pageshow", (event) => event.persisted && comeBack());
if (location.protocol !== "file:") {
  addEventListener("focus", renew);
  addEventListener("online", renew);
  setInterval(() => document.hidden || renew(), 10 * MINUTE);
  renew();
}
