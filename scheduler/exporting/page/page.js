// The filter by person. The choice is kept in the address, so that a bookmark opens on that person.
const choice = document.getElementById("person");
const all = (query) => Array.from(document.querySelectorAll(query));

function showChosen() {
  for (const row of all("[data-person]")) {
    row.hidden = choice.value !== "" && row.dataset.person !== choice.value;
  }
  for (const name of all("[data-who]")) name.classList.toggle("me", name.dataset.who === choice.value);
  for (const group of all(".timeline")) {
    group.hidden = !group.querySelector("[data-person]:not([hidden])");
  }
  const timelines = document.getElementById("timelines");
  if (timelines) timelines.hidden = !timelines.querySelector(".timeline:not([hidden])");
  document.dispatchEvent(new Event("chosen"));
}

function addressOf(option) {
  return option.value === "" ? "" : "#person=" + encodeURIComponent(option.textContent);
}

function readAddress() {
  const named = Array.from(choice.options).find((option) => addressOf(option) === location.hash);
  if (named) choice.value = named.value;
  showChosen();
}

if (choice) {
  document.getElementById("filter").hidden = false;
  choice.addEventListener("change", () => {
    showChosen();
    history.replaceState(null, "", addressOf(choice.selectedOptions[0]) || "#");
  });
  addEventListener("hashchange", readAddress);
  readAddress();
}
