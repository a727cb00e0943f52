// Opens on today, on the workplace's clock wherever the reader is. What is past is one press away.
function todayAtWork() {
  const format = { year: "numeric", month: "2-digit", day: "2-digit" };
  let parts;
  try {
    const timeZone = document.getElementById("zone").textContent;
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
  document.getElementById("not-today").hidden = all(".day.today:not(.unpublished)").length > 0;
  document.getElementById("earlier").hidden = !all(".only-coming .past").length;
}

// On a web server, a calendar's link subscribes to it; the address beside it is for apps that ask for one.
function offerSubscriptions() {
  for (const link of location.protocol.startsWith("http") ? all("#calendars a") : []) {
    const address = document.createElement("code");
    address.textContent = link.href;
    link.after(address);
    link.href = link.href.replace(/^https?:/, "webcal:");
  }
}

// The chosen person is remembered on this device. A browser may refuse to store anything.
function rememberPerson() {
  const key = "fairshift " + location.pathname;
  try {
    const known = Array.from(choice.options).find((option) => addressOf(option) === localStorage.getItem(key));
    if (known && !location.hash.startsWith("#person=")) choice.value = known.value;
    showChosen();
    choice.addEventListener("change", () => localStorage.setItem(key, addressOf(choice.selectedOptions[0])));
  } catch {}
}

document.body.classList.replace("loading", "only-coming");
document.getElementById("earlier").addEventListener("click", () => {
  document.body.classList.remove("only-coming");
  markToday();
});
document.addEventListener("visibilitychange", markToday);  // a phone keeps a page open for days
markToday();
offerSubscriptions();
if (choice) rememberPerson();
